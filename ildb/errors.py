"""The errors that ildb raises on purpose. Their messages are written for the user."""


class IldbError(Exception):
    """An operation failed or was refused."""

    exit_code = 1


class InputError(IldbError):
    """A request or an input cannot be used as given."""

    exit_code = 2
