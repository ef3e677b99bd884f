import numpy as np
import pandas as pd
from laboratories import TEMPERATURES, TRUTH, agreeing, density, judge, paper, statuses


def rounded(author, decimals, **columns):
    """The truth in g/cm3, to so many decimals."""
    reported = (density(TEMPERATURES) / 1e3).round(decimals)
    return paper(author, value=reported * 1e3, reported_value=reported, **columns)


def test_a_rounded_copy_from_another_source_points_to_the_better_one():
    kept = paper("ames", method="vibrating tube")
    copy = rounded("ames", 3, source="theirs", dataset_id="ds-0")
    copy["temperature_k"] += 0.05
    result = judge(copy, kept)
    rows = result["measurements"]
    assert list(rows["status"]) == ["duplicate"] * 7 + ["accepted"] * 7
    assert list(rows["duplicate_of"][:7]) == list(kept["measurement_id"])
    assert result["recommended"]["n_points"].item() == 7


def test_a_compiler_may_round_each_value_differently():
    values = TRUTH["viscosity"](TEMPERATURES)
    coarse = [float(f"{x:.{2 + n % 3}g}") for n, x in enumerate(values)]
    copy = paper("ames", "viscosity", value=coarse, source="theirs", dataset_id="ds-0")
    rows = judge(paper("ames", "viscosity"), copy)["measurements"]
    assert list(rows["status"]) == ["accepted"] * 7 + ["duplicate"] * 7


def test_authors_who_print_their_data_again_are_duplicates():
    result = judge(paper("ames"), rounded("again", 3, authors="new n;ames a", year=2012))
    assert statuses(result) == {"ames": "accepted", "again": "duplicate"}


def test_a_stranger_who_repeats_a_run_of_fine_values_rounded_is_the_copy():
    values = TRUTH["speed_of_sound"](TEMPERATURES[:5]) + np.array([0.05, -3.53, 0.92, 0.52, 0.19])
    first = paper("soon", "speed_of_sound", TEMPERATURES[:5], value=values.round(2), year=2006)
    again = paper("late", "speed_of_sound", TEMPERATURES[:5], value=values.round(1), method="pulse")
    assert statuses(judge(first, again)) == {"soon": "accepted", "late": "duplicate"}


def test_two_good_densimeters_may_agree_to_the_last_digit():
    assert set(statuses(judge(rounded("ames", 4), rounded("bose", 4))).values()) == {"accepted"}


def test_strangers_with_every_digit_equal_copied_the_earlier_paper():
    result = judge(paper("late", year=2015), paper("soon", year=2005))
    assert statuses(result) == {"soon": "accepted", "late": "duplicate"}


def test_laboratories_that_agree_are_not_duplicates():
    one_point = paper("dunn", t=[298.15])
    result = judge(paper("ames"), paper("bose", bias=2e-5), rounded("chen", 3), one_point)
    assert set(statuses(result).values()) == {"accepted"}


def test_a_second_sample_in_one_paper_is_not_a_duplicate():
    wet = paper("ames", bias=-1e-3, dataset_id="ds-wet")
    assert statuses(judge(paper("ames"), wet)) == {"ames": "accepted"}


def test_a_quotation_is_never_the_kept_copy():
    quoted = paper("bose", origin="quoted", method="pycnometer", year=2000)
    assert statuses(judge(quoted, paper("ames"))) == {"ames": "accepted", "bose": "duplicate"}


def test_equal_copies_all_point_to_one_whatever_the_order():
    copies = [paper("ames", source=name, dataset_id=f"ds-{name}") for name in "bca"]
    rows = pd.concat([*copies, *agreeing()[1:]], ignore_index=True)
    first = judge(rows)
    shuffled = judge(rows.sample(frac=1, random_state=np.random.default_rng(1)))
    for name, table in first.items():
        key = [column for column in ("measurement_id", "rule") if column in table] or ["property"]
        pd.testing.assert_frame_equal(
            table.sort_values(key, ignore_index=True),
            shuffled[name].sort_values(key, ignore_index=True),
            check_exact=True,
        )
    kept = first["measurements"]["duplicate_of"].dropna()
    assert len(kept) == 14 and kept.str.startswith("m-ds-a-").all()


def test_a_few_equal_values_do_not_make_strangers_copies():
    temperatures = np.linspace(290, 350, 12)
    truth = TRUTH["heat_capacity"](temperatures) * 1.00001234
    papers = (
        paper(author, "heat_capacity", t=temperatures, value=values.round(4))
        for author, values in (("ames", truth), ("bose", truth + (np.arange(12) >= 4)))
    )
    assert not (judge(*papers)["measurements"]["status"] == "duplicate").any()
