import tarfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pure_liquids import ask, evidence, records, state, structure

from ildb.chemistry.counts import count_atoms
from ildb.errors import InputError
from ildb.models import gardas, muller_albert, rostami
from ildb.models.muller_albert import Contribution
from ildb.models.printed_tables import printed_table
from ildb.parameters.folds import fold_of
from ildb.prediction.base import STATE_COLUMNS
from ildb.prediction.heat_capacity import family as heat_capacity
from ildb.prediction.reproductions.liquids import smiles_of
from ildb.sources.thermoml import reader as thermoml
from support import CORPUS, needs_corpus

CP = "heat_capacity"
BIG_PHOSPHONIUM = "CCCCCCCCCCCCCC[P+](CCCCCC)(CCCCCC)CCCCCC.[Cl-]"
DICATION = "Cn1cc[n+](CCCC[n+]2ccn(C)c2)c1.[Br-].[Br-]"


@pytest.mark.parametrize(
    ("liquid", "by_group", "by_volume", "density"),
    [
        ("[C4mim][PF6]", 407.62, 404.96, 1369),
        ("[C4mim][Tf2N]", 572.02, 570.47, 1435),
        ("[C4(dmN)py][Tf2N]", 675.48, 673.76, 1331),
        ("[C3mpyr][Tf2N]", 553.93, 555.21, 1435),
    ],
)
def test_gardas_golden_values(liquid, by_group, by_volume, density):
    group = ask("gardas_group", state(liquid, CP)).loc["corrected"]
    assert group.calculated == pytest.approx(by_group, abs=0.005)
    assert (group.basis, group.in_domain) == ("published", True)
    volume = ask("gardas_volume", state(liquid, CP)).calculated.item()
    assert volume == pytest.approx(by_volume, abs=0.005)
    found = ask("gardas_density", state(liquid, "density", mpa=0.1)).calculated.item()
    assert found == pytest.approx(density, abs=0.52)
    molar_volume = 1000 * structure(liquid).molar_mass / found
    assert gardas.heat_capacity_from_molar_volume(molar_volume) == pytest.approx(volume, rel=4e-5)


@pytest.mark.parametrize(
    ("liquid", "sizes", "expected"),
    [
        ("[C4mim][PF6]", (25, 7, 0), (413.22, 415.36, 413.31, 356.45, 519.19, 410.36)),
        ("[C4mim][NTf2]", (25, 15, 0), (561.33, 568.49, 567.38, 510.52, 621.65, 565.43)),
        ("[C2mim][EtSO4]", (19, 12, 5), (391.52, 370.06, 375.76, 318.90, 424.82, 378.64)),
    ],
)
def test_atom_count_golden_values(liquid, sizes, expected):
    counts = count_atoms(smiles_of(liquid))
    assert (counts.cation_atoms, counts.anion_atoms, counts.anion_hydrogens) == sizes
    readings = [
        ("azadfar", "recovered", "reconstructed"),
        ("ahmadi", "printed", "published"),
        ("farahani", "carbon_methyls", "published"),
        ("farahani", "all_methyls", "published"),
        ("rostami", "printed", "published"),
        ("rostami", "repaired", "reconstructed"),
    ]
    for (model, variant, basis), value in zip(readings, expected, strict=True):
        found = ask(model, state(liquid, CP)).loc[variant]
        # Editions of the atomic weights move the last digit.
        assert found.calculated == pytest.approx(value, abs=0.015), model
        assert (found.basis, found.in_domain) == (basis, True)


def test_printed_tables_are_unedited():
    assert gardas.PRINTED.sum(axis=0) == pytest.approx([244.880, -65.831, 13.658])
    assert sum(rostami.PRINTED.values()) == pytest.approx(104.47498, abs=1e-5)


def test_the_printed_pyrrolidinium_constant_stays_available_with_a_warning():
    printed = ask("gardas_group", state("[C3mpyr][Tf2N]", CP)).loc["printed"]
    assert printed.calculated == pytest.approx(533.2, abs=0.05)
    assert "misprint" in printed.note


@pytest.mark.parametrize("liquid", ["[C1mpim][Tf2N]", "[m3opy][BF4]", "CCCC[n+]1cccc(CC)c1.[Br-]"])
def test_every_use_of_ch3_is_warned_of(liquid):
    found = ask("gardas_group", state(liquid, CP))
    assert found.note[["corrected", "printed"]].str.contains("CH3 group is unphysical").all()
    gap = found.calculated["methyl_as_ch2"] - found.calculated["corrected"]
    assert gap == pytest.approx(32.0 + 81.1, abs=0.1)
    assert pd.isna(ask("gardas_group", state("[C4mim][Br]", CP)).note["corrected"])


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.integers(1, 14), st.integers(1, 14))
def test_groups_do_not_depend_on_which_nitrogen_has_the_chain(first, second):
    groups = gardas.count_groups(f"{'C' * first}n1cc[n+]({'C' * second})c1.[Br-]")
    named = {name: n for name, n in zip(gardas.GROUPS, groups.counts, strict=True) if n}
    assert named.pop("CH2", 0) == first + second - 2
    assert named == {"1,3-dimethylimidazolium": 1, "Br": 1}


@pytest.mark.parametrize(
    ("liquid", "reason"),
    [
        ("CCCCn1cc[n+](C)c1.[Cl-]", "this anion"),
        ("OCCn1cc[n+](C)c1.[Br-]", "this cation"),
        ("C=CCn1cc[n+](C)c1.[Br-]", "this cation"),
        ("Cn1cc[nH+]c1.[Br-]", "this cation"),
        ("C[n+]1ccn(C2CCCCC2)c1.[Br-]", "this cation"),
        ("CCCC[N+]1(C)CCCCC1.[Br-]", "this cation"),
        ("CCCC[n+]1ccc2ccccc2c1.[Br-]", "this cation"),
        (DICATION, "1:1"),
    ],
)
def test_gardas_refuses_what_it_has_no_groups_for(liquid, reason):
    found = ask("gardas_group", state(liquid, CP))
    assert found.calculated.isna().all()
    assert found.note.str.contains(reason).all()


@pytest.mark.parametrize(
    ("model", "liquid", "conditions", "reason"),
    [
        ("gardas_group", "[C4mim][PF6]", (700, 0.1), "outside 196 to 663"),
        ("gardas_group", "[C4mim][PF6]", (300, 20), "ambient pressure"),
        ("gardas_group", "[C4mim][OcSO4]", (300, 0.1), "counted as EtSO4"),
        ("gardas_group", "CC(C)Cn1cc[n+](C)c1.[Br-]", (300, 0.1), "branched"),
        ("gardas_volume", "[C4mim][PF6]", (299.2, 0.1), "298.15 K"),
        ("gardas_density", "[C4mim][PF6]", (300, 150), "100 MPa"),
        ("azadfar", "CCCCn1cc[n+](C)c1.[I-]", (300, 0.1), "an element other"),
        ("ahmadi", DICATION, (300, 0.1), "1:1"),
        ("farahani", "[C4mim][PF6]", (600, 0.1), "outside 180 to 525"),
    ],
)
def test_a_value_outside_the_domain_is_flagged(model, liquid, conditions, reason):
    first = ask(model, state(liquid, CP, *conditions)).iloc[0]
    assert first.calculated > 0
    assert not first.in_domain
    assert reason in first.note


def test_rostami_refuses_large_ions():
    found = ask("rostami", state(BIG_PHOSPHONIUM, CP))
    assert found.calculated.isna().all()
    assert found.note.str.contains("diverge").all()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("model", heat_capacity.FAMILY.models, ids=lambda model: model.name)
def test_absurd_states_give_a_flag_or_a_reason(model):
    points = [(t, 0.1, 1) for t in (np.nan, -5, 0, 1e-9, 1e300, np.inf)]
    points += [(298.15, p, 1) for p in (-1, 1e6, np.inf)]
    states = records("[C4mim][PF6]", model.properties[0], points)[STATE_COLUMNS]
    found = model.calculate(states, evidence())
    assert len(found) == len(states) * len(model.variants)
    assert list(found.variant.unique()) == [variant.name for variant in model.variants]
    assert not found.in_domain.any()
    assert found.note.notna().all()
    assert found.calculated.dropna().between(0, np.inf, inclusive="neither").all()


def test_seen_in_fit_is_true_for_gardas_sources_and_otherwise_unknown():
    def seen(doi):
        return ask("gardas_group", state("[C4mim][PF6]", CP, doi=doi)).seen_in_fit

    assert seen("10.1021/JE034102R")["corrected"]
    assert pd.isna(seen("10.1021/je034102r")["refit"])
    assert seen("10.5555/other").isna().all()
    assert seen(None).isna().all()


def test_mixed_ions_are_weighted_by_mole_share():
    cation, small, large = (
        Contribution(200, 0.2, 0),
        Contribution(50, 0, 0),
        Contribution(90, 0, 1e-3),
    )
    found = muller_albert.mixed_heat_capacity([(cation, 8)], [(small, 3), (large, 1)], 300)
    assert found == pytest.approx(260 + 0.75 * 50 + 0.25 * 180)
    with pytest.raises(InputError, match="positive"):
        muller_albert.mixed_heat_capacity([(cation, 1)], [], 300)


def _series():
    return [f"[C{n}mim][{anion}]" for n in range(2, 8) for anion in ("PF6", "BF4", "Br")]


def _made_up(liquid, kelvin):
    anion = {"PF6": 90, "BF4": 50, "Br": 0}[liquid.partition("][")[2][:-1]]
    return 180 + 30 * int(liquid[2]) + anion + 0.5 * (kelvin - 298.15)


def _papers(offsets=None):
    return [
        records(
            x, CP, [(t, 0.1, _made_up(x, t) + (offsets or {}).get(x, 0)) for t in (290, 320, 350)]
        )
        for x in _series()
    ]


ISLAND = "CCCC[N+](C)(C)C.[Cl-]"


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fitted")
    island = records(ISLAND, CP, [(t, 0.1, 300.0) for t in (300, 320, 340)])
    wrong = records("[C2mim][Br]", CP, [(t, 0.1, 900.0) for t in range(290, 350)], author="bell")
    unused = [wrong.assign(status="suspect"), wrong.assign(phase="crystal")]
    heat_capacity.FAMILY.fit(evidence(*_papers(), island, *unused), folder)
    return folder


@pytest.mark.parametrize("model", ["muller_albert", "gardas_group"])
def test_a_refit_recovers_additive_data_that_it_did_not_see(fitted, model):
    known = evidence(folder=fitted, comparing=True)
    found = ask(model, state("[C4mim][BF4]", CP, 330), known).loc["refit"]
    assert found.calculated == pytest.approx(_made_up("[C4mim][BF4]", 330), rel=2e-3)
    assert (found.basis, found.in_domain) == ("out_of_fold", True)
    predicted = ask(model, state("[C2mim][Br]", CP, 400), evidence(folder=fitted)).loc["refit"]
    assert predicted.calculated == pytest.approx(_made_up("[C2mim][Br]", 400), rel=0.01)
    assert (predicted.basis, predicted.in_domain) == ("in_sample", False)


def test_a_compared_liquid_has_no_say_in_its_own_value(tmp_path):
    liquid, values = "[C4mim][BF4]", []
    fold = fold_of(structure(liquid).liquid_id)
    for offset in (0, 200):
        shifted = {x: offset for x in _series() if fold_of(structure(x).liquid_id) == fold}
        (folder := tmp_path / str(offset)).mkdir()
        heat_capacity.FAMILY.fit(evidence(*_papers(shifted)), folder)
        known = evidence(folder=folder, comparing=True)
        models = ("muller_albert", "gardas_group", "azadfar")
        values.append([ask(name, state(liquid, CP), known).calculated["refit"] for name in models])
    assert np.isfinite(values).all()
    assert values[0] == values[1]


@pytest.mark.parametrize(
    ("model", "liquid", "reason"),
    [
        ("muller_albert", "CCCCn1cc[n+](C)c1.[Cl-]", "no chain of measured liquids"),
        ("muller_albert", "[C4mim][NTf2]", "no liquid with this anion"),
        ("gardas_group", "[C4py][Br]", "do not determine"),
    ],
)
def test_a_refit_refuses_what_its_data_do_not_determine(fitted, model, liquid, reason):
    found = ask(model, state(liquid, CP), evidence(folder=fitted)).loc["refit"]
    assert np.isnan(found.calculated)
    assert reason in found.note


def test_a_salt_of_two_anions_is_the_sum_of_its_pairs(fitted):
    double = "CCCCn1cc[n+](C)c1.CCCCn1cc[n+](C)c1.[Br-].F[B-](F)(F)F"
    found = ask("muller_albert", state(double, CP), evidence(folder=fitted)).calculated.item()
    assert found == pytest.approx(300 + 350, rel=2e-3)


def test_too_few_liquids_leave_the_shipped_fits_in_place(tmp_path):
    for known in (evidence(), evidence(*_papers()[:3])):
        assert heat_capacity.FAMILY.fit(known, tmp_path).count("not refitted") == 3
    assert not list(tmp_path.iterdir())


def test_damaged_parameters_are_named(tmp_path):
    (tmp_path / "azadfar.json").write_text("{")
    with pytest.raises(InputError, match=r"azadfar\.json"):
        ask("azadfar", state("[C4mim][PF6]", CP), evidence(folder=tmp_path))


@needs_corpus
def test_gardas_group_returns_the_deviations_of_its_table_1():
    with tarfile.open(CORPUS / "thermoml-sample.tgz", "r|gz") as archive:
        member = next(item for item in archive if item.name.endswith("/je034102r.xml"))
        reading = thermoml.read(member.name, archive.extractfile(member).read(), {})
    [scan] = [series for series in reading.series if len(series.values) == 1528]
    points = [(t, 0.1, value) for t, value in zip(scan.temperatures_k, scan.values, strict=True)]
    states = records("[C4mim][PF6]", CP, points, doi=scan.citation.doi)[STATE_COLUMNS]
    found = ask("gardas_group", states).loc["corrected"]
    deviation = 100 * (found.calculated / scan.values - 1)
    printed = printed_table("gardas2008_table1")[0]
    expected = [float(printed[name]) for name in ("dev_min_pct", "dev_max_pct", "mpd_pct")]
    ours = [deviation.min(), deviation.max(), deviation.abs().mean()]
    assert ours == pytest.approx(expected, abs=0.005)
    assert found.seen_in_fit.all()
