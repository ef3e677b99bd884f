"""An evaluation as the published tables. Texts are repeated by Arrow, which is quick at that."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ildb.arrays import Indices
from ildb.chemistry.mixture_properties import KINDS, MIXTURE_PROPERTIES
from ildb.digests import short_digest
from ildb.mixtures.blocks import COMPONENT_COLUMNS
from ildb.mixtures.evaluate import ACCEPTED, DUPLICATE, SEVERITIES, Evaluation
from ildb.mixtures.states import LIQUID, NONE, SOLID
from ildb.mixtures.thermodynamics import activities, fugacities
from ildb.schemas.tables.core import STATUSES
from ildb.schemas.tables.mixtures import PHASES, ROLES
from ildb.sources.identify import without_noise

# A paper works these out from its own densities.
_FROM_DENSITIES = ("excess_volume", "apparent_molar_volume")


def system_id(component_ids: Sequence[str]) -> str:
    return "sys-" + short_digest(" ".join(sorted(component_ids)), 12)


def as_tables(found: Evaluation) -> dict[str, pd.DataFrame | pa.Table]:
    tables = _Tables(found)
    return {
        "systems": tables.systems,
        "mixture_datasets": tables.datasets(),
        "mixture_points": tables.points(),
        "mixture_compositions": tables.compositions(),
        "mixture_measurements": tables.measurements(),
        "mixture_findings": tables.findings(),
        "ledger": tables.ledger(),
    }


def _texts(choices: Any, numbers: Indices) -> pa.Array:
    """Null where the number is NONE."""
    listed = pa.array(choices, pa.large_string(), from_pandas=True)
    return listed.take(pa.array(numbers, mask=numbers == NONE))


def _numbers(values: np.ndarray) -> pa.Array:
    return pa.array(values, from_pandas=True)


class _Tables:
    def __init__(self, found: Evaluation) -> None:
        self._found, self._states, self._values = found, found.states, found.values
        self._ids = [item.component_id for item in found.states.substances]
        self._series = found.given.series.assign(property=found.values.properties)
        self._series["unit"] = [MIXTURE_PROPERTIES[name].unit for name in found.values.properties]
        self._series["origin"] = self._origins()
        kept = np.flatnonzero(pd.isna(found.values.lacking))
        self._kept = kept[np.argsort(found.systems[found.values.point[kept]], kind="stable")]
        points = np.flatnonzero(found.leading != NONE)
        self._points = points[np.argsort(found.systems[points], kind="stable")]
        self._measurement_ids = pa.array(found.given.values["measurement_id"], pa.large_string())
        # A state takes its id from the value that stands for it.
        self._point_ids = pc.utf8_replace_slice(
            _texts(self._measurement_ids, found.leading), 0, 1, "pt"
        )
        members = [
            [self._ids[n] for n in row if n != NONE] for row in found.system_members.tolist()
        ]
        self._system_ids = [system_id(ids) for ids in members]
        listed = [
            (key, " + ".join(map(found.given.labels.__getitem__, ids)), len(ids), *ids, None)[:6]
            for key, ids in zip(self._system_ids, members, strict=True)
        ]
        columns = ["system_id", "label", "n_components", *COMPONENT_COLUMNS]
        self.systems = pd.DataFrame(listed, columns=columns).take(np.unique(found.systems[points]))

    def _origins(self) -> pd.Series:
        """Activities and osmotic coefficients come in pairs, from one measurement."""
        series = self._series
        study = series.groupby(["paper_id", "reported_compound"])["property"]
        has_osmotic = (
            (series["property"] == "osmotic_coefficient").groupby(study.ngroup()).transform("any")
        )
        is_derived = series["property"].isin(_FROM_DENSITIES)
        is_derived |= has_osmotic & series["property"].isin(
            ["activity", "mean_ionic_activity_coefficient"]
        )
        return series["origin"].mask(is_derived & (series["origin"] == "measured"), "derived")

    def datasets(self) -> pd.DataFrame:
        found, kept, series = self._found, self._kept, self._series
        own, point, count = self._values.series[kept], self._values.point[kept], len(series)
        numbers = pd.DataFrame(
            {
                "id": found.given.values["measurement_id"].take(kept).array,
                "value": self._values.value[kept],
                "uncertainty": self._values.uncertainty[kept],
                "status": found.status[kept],
                **{
                    name: getattr(self._states, name)[point] for name in ("temperature", "pressure")
                },
                "partial_pressure": self._states.partial_pressure[point],
                **{
                    f"{slot} {n}": self._states.mole[point, slot, n]
                    for slot in range(SOLID)
                    for n in range(2)
                },
            }
        )
        digests = np.zeros(count, np.uint64)
        np.add.at(
            digests,
            own,
            pd.util.hash_pandas_object(numbers, index=False, categorize=False).to_numpy(),
        )
        # The system that has all its components.
        size = (found.system_members != NONE).sum(axis=1)[found.systems[point]]
        largest = np.zeros(count, int)
        largest[own[np.argsort(size, kind="stable")]] = found.systems[point][
            np.argsort(size, kind="stable")
        ]
        table = series.assign(
            system_id=np.array(self._system_ids)[largest],
            reported_compounds=series["reported_compound"],
            conversion=self._values.conversions,
            n_points=np.bincount(own, minlength=count),
            n_accepted=np.bincount(own[found.status[kept] == ACCEPTED], minlength=count),
            n_duplicate=np.bincount(own[found.status[kept] == DUPLICATE], minlength=count),
            digest=[f"{item:016x}" for item in digests.tolist()],
        )
        return table[table["n_points"] > 0]

    def points(self) -> pa.Table:
        found, states, values, points = self._found, self._states, self._values, self._points
        leading, status = found.leading[points], found.status[found.leading]
        # A tie line is as good as the worst of its fractions.
        of_state = self._kept[values.is_of_state[self._kept]]
        np.maximum.at(status, values.point[of_state], found.status[of_state])
        return pa.table(
            {
                "point_id": self._point_ids.take(points),
                "dataset_id": _texts(self._series["dataset_id"], values.series[leading]),
                "system_id": _texts(self._system_ids, found.systems[points]),
                "kind": _texts(KINDS, states.kind[points]),
                "temperature_k": states.temperature[points],
                "pressure_mpa": _numbers(states.pressure[points]),
                "pressure_assumed": states.is_pressure_assumed[points],
                "partial_pressure_mpa": _numbers(without_noise(states.partial_pressure[points])),
                "partial_pressure_of": _texts(self._ids, states.partial_pressure_of[points]),
                "fugacity_mpa": _numbers(fugacities(states)[points]),
                "measurement_id": self._measurement_ids.take(leading),
                "status": _texts(STATUSES, status[points]),
                "note": pa.array(states.notes[points], pa.large_string()),
            }
        )

    def compositions(self) -> pa.Table:
        states = self._states
        row, slot, place = np.nonzero(states.role[self._points] != NONE)
        point = self._points[row]
        at = point, slot, place
        # Of a solid, only what it consists of.
        is_listed = (slot != SOLID) | (states.mole[at] > 0)
        point, slot, place = at = point[is_listed], slot[is_listed], place[is_listed]
        activity = activities(states, self._values)[point, place]
        basis, unit, against, _ = zip(*states.wordings, (None,) * 4, strict=True)
        return pa.table(
            {
                "point_id": self._point_ids.take(point),
                "phase": _texts(PHASES, slot),
                "component_id": _texts(self._ids, states.components[point, place]),
                "mole_fraction": _numbers(states.mole[at].round(14)),
                "mass_fraction": _numbers(states.mass[at].round(14)),
                "activity": _numbers(np.where(slot == LIQUID, activity, np.nan)),
                "role": _texts(ROLES, states.role[at]),
                "reported_value": _numbers(states.reported[at]),
                "reported_unit": _texts(unit, states.wording[at]),
                "reported_basis": _texts(basis, states.wording[at]),
                "reported_against": _texts(against, states.wording[at]),
            }
        )

    def measurements(self) -> pa.Table:
        found, values, kept = self._found, self._values, self._kept
        point, own = values.point[kept], values.series[kept]
        of_series = "dataset_id property unit origin reference doi paper_id source"
        return pa.table(
            {
                **{name: _texts(self._series[name], own) for name in of_series.split()},
                "measurement_id": self._measurement_ids.take(kept),
                "point_id": self._point_ids.take(point),
                "system_id": _texts(self._system_ids, found.systems[point]),
                "component_id": _texts(self._ids, values.component[kept]),
                "phase": _texts(PHASES, values.slot[kept]),
                "temperature_k": self._states.temperature[point],
                "pressure_mpa": _numbers(self._states.pressure[point]),
                "value": values.value[kept],
                "uncertainty": _numbers(values.uncertainty[kept]),
                "status": _texts(STATUSES, found.status[kept]),
                "duplicate_of": pa.array(found.duplicate_of[kept], pa.large_string()),
                "reported_value": values.reported[kept],
                "position": _texts(found.given.values["position"], kept),
            }
        )

    def findings(self) -> pa.Table:
        remarks = self._found.remarks
        places = np.concatenate([np.zeros(0, int), *(item.where for item in remarks)])
        own = np.repeat(np.arange(len(remarks)), [np.size(item.where) for item in remarks])
        is_kept = pd.isna(self._values.lacking[places])
        places, own = places[is_kept], own[is_kept]
        return pa.table(
            {
                "measurement_id": self._measurement_ids.take(places),
                "rule": _texts([item.rule for item in remarks], own),
                "severity": _texts([SEVERITIES[item.rule] for item in remarks], own),
                "message": _texts([item.message for item in remarks], own),
            }
        )

    def ledger(self) -> pd.DataFrame:
        fates = pd.DataFrame({"series": self._values.series, "reason": self._values.lacking})
        counts = fates.fillna("loaded").value_counts().reset_index(name="n_values")
        counts = counts.join(self._series[["source", "member"]], on="series")
        outcome = np.where(counts["reason"] == "loaded", "loaded_mixture", "unresolved")
        return counts.assign(outcome=outcome, position=pd.Series(dtype="str"))
