"""Whether a release's data have moved so far from the fitted models that a refit is due."""

from ildb.home.database import Connection
from ildb.home.evidence import read_frame
from ildb.parameters import Parameters
from ildb.prediction.learned import staleness, store
from ildb.prediction.learned.forms import FORMS

_WITH_REJECTIONS = """
SELECT liquid_id, paper_id, property, status FROM measurements
SEMI JOIN (FROM measurements WHERE status = 'rejected') USING (liquid_id, paper_id, property)"""
_OWN = "SELECT liquid_id, property, phase, source FROM recommended WHERE source = 'home'"


def fit_advice(connection: Connection, parameters: Parameters) -> list[str]:
    records, fits = read_frame(connection, _WITH_REJECTIONS), read_frame(connection, _OWN)
    n_rejected, unfitted = 0, {}
    for name in FORMS:
        path = parameters.path(store.file_name(name))
        n_rejected += sum(staleness.withdrawn(path, records[records["property"] == name]).values())
        unfitted[name] = staleness.many_unfitted(path, fits[fits["property"] == name])
    reasons = []
    if n_rejected:
        reasons.append(f"were fitted to {n_rejected:,} value{'s' * (n_rejected > 1)} now rejected")
    if unfitted[name := max(unfitted, key=unfitted.__getitem__)]:
        reasons.append(f"lack the {name.replace('_', ' ')} of {unfitted[name]:,} liquids here")
    return [f"the models {', and '.join(reasons)}; run `ildb fit`"] if reasons else []
