"""Which of the exported folds the built-in models were scored on."""

from ildb.home.database import Connection, has_table
from ildb.mixtures.modelling import process
from ildb.parameters import Parameters
from ildb.parameters.folds import FOLDS_FILE, paper_folds


def built_in_fold(
    connection: Connection, parameters: Parameters, *, of_mixtures: bool
) -> str | None:
    """The column of a training set that gives the folds behind this release's `out_of_fold`."""
    if not of_mixtures:
        # A release from before the model `combined` held liquids out one by one.
        is_older = not connection.execute("FROM models WHERE model = 'combined'").fetchall()
        return "fold_liquid" if is_older and parameters.path(FOLDS_FILE).exists() else "fold_paper"
    if not has_table(connection, "mixture_predictions"):
        return None
    fit = process.fitted(parameters, "density")
    if fit and fit["liquid_folds"].tolist() == paper_folds(parameters, fit["liquids"].tolist()):
        return "fold_paper"
    return "fold_liquid"
