"""Values of mixtures with their whole states, from a user's file and from a home alike."""

from collections.abc import Sequence

import pandas as pd

from ildb.analysis.check.verdicts import BETWEEN
from ildb.chemistry.components import Component
from ildb.chemistry.mixture_properties import CALCULATED, OF_AN_EQUILIBRIUM
from ildb.consensus.correlations import as_recommended
from ildb.home.database import attached, connect, has_table
from ildb.home.evidence import read_frame
from ildb.home.folder import Home
from ildb.mixtures.blocks import components_by_id
from ildb.mixtures.evaluate import evaluate
from ildb.mixtures.interpretation import Given
from ildb.mixtures.rules import stray_point
from ildb.mixtures.tables import as_tables
from ildb.pipeline.artifacts import as_arrow
from ildb.sources.assemble import final_ids
from ildb.sources.identify_mixtures import IdentifiedMixtures
from ildb.sources.ids import issue_ids, with_ids
from ildb.sources.linking import label_components
from ildb.sources.papers import unify_papers

_FRACTIONS = ", ".join(
    f"max(mole_fraction) FILTER (component_id = component_{n}) AS x_{n}" for n in (1, 2, 3)
)
_ROWS = f"""
WITH fractions AS (
    SELECT point_id, {_FRACTIONS}
    FROM mixture_compositions JOIN mixture_points USING (point_id) JOIN chosen USING (system_id)
    WHERE phase = 'liquid' GROUP BY point_id
)
SELECT m.* EXCLUDE (reported_value), label AS liquid, component_1 AS liquid_id,
    component_1, component_2, component_3, p.kind, x_1, x_2, x_3, x_1 AS x_il,
    d.member, d.method, d.year, d.checksum
FROM mixture_measurements m JOIN chosen USING (system_id) JOIN mixture_points p USING (point_id)
    JOIN mixture_datasets d ON d.dataset_id = m.dataset_id LEFT JOIN fractions USING (point_id)"""


class OwnMixtures:
    """A file's mixtures, read as a refresh reads them, and judged by its rules."""

    def __init__(self, found: IdentifiedMixtures, source: str) -> None:
        found = with_ids(found, source)
        dataset_ids, _ = issue_ids(found.series, None)
        papers, _, paper_ids = unify_papers(found.series)
        cited = papers.set_index("paper_id").loc[paper_ids, ["reference", "doi", "year"]]
        series = found.series.assign(dataset_id=dataset_ids, paper_id=paper_ids, reading=0)
        series = series.assign(**{name: cited[name].array for name in cited})
        names = pd.DataFrame(columns=["liquid_id", "name", "abbreviation", "smiles"], dtype="str")
        self._components = label_components(found.compounds, names)
        self.components: dict[str, Component] = components_by_id(self._components)
        self._series, self._cells = series, found.cells
        self._values = found.points.assign(measurement_id=final_ids(series, found.points))

    def evaluated(self, recommended: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The rows in the file's order, with what the rules say of them; and the ledger's."""
        decisions, ends = (
            as_arrow(name, pd.DataFrame()).to_pandas()
            for name in ("mixture_decisions", "end_points")
        )
        curves = as_recommended(recommended[recommended["liquid_id"].isin(list(self.components))])
        values = self._values.drop(columns="point_key")
        given = Given(self._series, values, self._cells, self._components, decisions, curves, ends)
        tables = as_tables(evaluate(given))
        with attached() as connection:
            for name in tables.keys() - {"ledger"}:
                connection.register(name.replace("systems", "chosen"), as_arrow(name, tables[name]))
            rows, findings = (read_frame(connection, x) for x in (_ROWS, "FROM mixture_findings"))
        rows = values[["measurement_id"]].merge(rows)
        is_impossible = findings["severity"] == "critical"
        findings["message"] = (
            is_impossible.map({True: "physically impossible: ", False: ""}).astype("str")
            + findings["message"]
        )
        messages = findings.drop_duplicates().groupby("measurement_id")["message"].agg(BETWEEN.join)
        ids = rows["measurement_id"]
        return rows.assign(
            impossible=ids.isin(findings.loc[is_impossible, "measurement_id"]),
            is_stray=ids.isin(
                findings.loc[findings["rule"] == stray_point.RULE.id, "measurement_id"]
            ),
            finding=ids.map(messages).astype("str"),
        ), tables["ledger"]


def literature_on(home: Home, system_ids: Sequence[str], like: pd.DataFrame) -> pd.DataFrame:
    """What a home holds of these systems, with `authors`. With none, `like` has the columns."""
    if home.database.exists():
        with connect(home) as connection:
            if has_table(connection, "mixture_measurements"):
                connection.execute(
                    """CREATE TEMP TABLE chosen AS
                    FROM systems WHERE system_id IN (SELECT unnest(?::VARCHAR[]))""",
                    [list(system_ids)],
                )
                query = f"""SELECT found.*, authors FROM ({_ROWS}) found
                    JOIN papers USING (paper_id) ORDER BY measurement_id"""
                return read_frame(connection, query)
    return like[:0].assign(authors=pd.Series(dtype="str"))


def as_compared(rows: pd.DataFrame) -> pd.DataFrame:
    """A gas as its mole fraction, and a vapour as its pressure, whichever was the one measured."""
    is_state = rows["property"].isin(OF_AN_EQUILIBRIUM)
    is_gas = is_state & (rows["kind"] == "gas_solubility") & rows["component_3"].isna()
    is_gas &= rows["pressure_mpa"].notna() & rows["x_2"].notna()
    rows = _restated(rows, is_gas, "gas_solubility", rows["x_2"])
    return _as_pressure(rows, is_state & (rows["kind"] == "vle"))


def as_pressures(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows as they are compared, with the gases too as pressures, which is how they are fitted."""
    return _as_pressure(rows, rows["property"] == "gas_solubility")


def _as_pressure(rows: pd.DataFrame, which: pd.Series) -> pd.DataFrame:
    pressure = 1e6 * rows["pressure_mpa"]
    return _restated(rows, which & pressure.notna(), "bubble_pressure", pressure)


def _restated(rows: pd.DataFrame, which: pd.Series, name: str, value: pd.Series) -> pd.DataFrame:
    """Pressure and amount are nearly proportional, so the relative uncertainty carries over."""
    is_amount = rows["component_id"].notna() & (rows["unit"] != "Pa")
    # The pressure goes with the volatile component's amount in the liquid, and with no other.
    is_of_the_salt = is_amount & (rows["component_id"] == rows["component_1"])
    other = rows["x_2"].where((rows["property"] == "mole_fraction") & rows["component_3"].isna())
    size = rows["value"].abs().mask(is_of_the_salt, other)
    share = rows["uncertainty"] / size.where(size > 0)
    share = share.mask((rows["unit"] == "K") | (is_amount & (rows["phase"] == "gas")))
    return rows.assign(
        property=rows["property"].mask(which, name),
        component_id=rows["component_id"].mask(which),
        value=rows["value"].mask(which, value),
        uncertainty=rows["uncertainty"].mask(which, share * value),
        unit=rows["unit"].mask(which, CALCULATED[name].unit),
    )
