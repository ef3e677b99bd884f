"""The errors that ildb raises on purpose. Their messages are written for the user."""

_LONGEST_LINE = 1200


class IldbError(Exception):
    """An operation failed or was refused."""

    exit_code = 1

    def __str__(self) -> str:
        """Messages quote what the user gave, which may be pages long."""
        return "\n".join(map(_shortened, super().__str__().split("\n")))


class InputError(IldbError):
    """A request or an input cannot be used as given."""

    exit_code = 2


def _shortened(line: str) -> str:
    if len(line) <= _LONGEST_LINE:
        return line
    return f"{line[: _LONGEST_LINE // 6]} [...] {line[-_LONGEST_LINE // 3 :]}"
