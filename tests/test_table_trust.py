"""What authors say of their values' worth: discards, fits and uncertainties."""

import pytest
from tables import A, B, outcome_of, reading_of, workbook

HEAD = f"{A}\nT/K;η/cP"


def temperatures(text, **options):
    return [row[2] for row in outcome_of(text, **options)[0]]


def spreads(text, **options):
    found = (it for s in reading_of(text, **options).series for it in s.uncertainties)
    return [it and round(it, 6) for it in found]


@pytest.mark.parametrize(
    "column",
    [
        *(f"Notes;;{it}" for it in ("discard", "Outlier?", "REJECTED", "bubble, do not use")),
        *("Status;ok;failed", "Comment;not an outlier;bad reading", "Result;pass;fail"),
        *("Valid;yes;no", "is_valid;1;0", "Use?;TRUE;FALSE", "Keep;x;", "OK;✓;x", "QC;pass;fail"),
        *("Outlier;0;1", "Exclude;;x", "Rejected (y/n);n;y", "Exclusion reason;-;bubble"),
        *("Flag;;x", "Valid;yes;maybe"),
        *("Operator comments;;outlier", "Operator notes;;do not use", "Notes by JS;;suspect"),
        *("Classification;good;outlier", "Calibration;questionable;do not use"),
        *("Outlier (1=yes);0;1", "Outlier (0 = yes);1;0", "Outlier (0/1);0;1", "Flag (1=ok);1;0"),
        *("Quality (1=good, 2=bad);1;2", "Outlier test;negative;positive", "Exclude?;No.;Yes."),
        *("Outlier;not an outlier;yes", "Exclude?;no (checked);no?", "Exclude;no;no signal"),
        *(f"Notes;;{it}" for it in ("not stable so discarded", "mean of 5, rejected")),
        *(f"Notes;;{it}" for it in ("first run discarded", "3 of 3 runs rejected")),
    ],
)
def test_a_row_that_its_author_discards(column):
    title, good, bad = column.split(";")
    text = f"{HEAD};{title}\n298;100;{good}\n308;50;{bad}"
    assert temperatures(text) == [298]
    entries = reading_of(text).set_aside
    assert any(it.position == "row 4" and f'"{title}=ignore"' in it.reason for it in entries)
    assert temperatures(text, column={title: "ignore"}) == [298, 308]


@pytest.mark.parametrize(
    "column",
    [
        *(f"Notes;;{it}" for it in ("no outliers", "outliers removed", "moisture excluded")),
        *("Notes;water removed;error: 2", "Pass;1;2", "Use;solvent;lubricant", "Dried;yes;no"),
        *("Outlier test (Grubbs);G = 1.2;G = 0.4", "Outlier test (Grubbs);not significant;"),
        *("Valid;;", "Outlier;no;", "Outlier score;0;1", "Stability (1=good, 2=bad);1;2"),
    ],
)
def test_words_that_discard_nothing(column):
    title, first, second = column.split(";")
    assert temperatures(f"{HEAD};{title}\n298;100;{first}\n308;50;{second}") == [298, 308]


@pytest.mark.parametrize(
    "rest",
    [";η valid\n298;9;1.2;no", ";Note\n298;9;1.2;viscosity outlier", "\n298;9*;1.2\n* outlier"],
)
def test_a_discard_of_one_property(rest):
    assert [row[1] for row in outcome_of(f"{HEAD};ρ/g cm-3{rest}")[0]] == ["density"]


@pytest.mark.parametrize(
    ("note", "kept"),
    [
        *((it, ["density"]) for it in ("density fine but η is an outlier", "outlier (viscosity)")),
        *((it, ["density"]) for it in ("visc. outlier, density ok", "η outlier, excluded")),
        *((it, ["density"]) for it in ("viscosity bad", "wrong η, density ok", "visc. run failed")),
        *((it, ["density", "viscosity"]) for it in ("viscosity dropped", "viscosity not bad")),
        *((it, []) for it in ("outlier (density checked)", "all rejected except density")),
        *((it, []) for it in ("density, viscosity rejected", "η outlier, density too")),
        *((it, []) for it in ("outlier density ok", "density repeated and point rejected")),
        *(
            (it, ["density", "viscosity"])
            for it in (
                *("mean of 5, 1 outlier excluded", "none rejected", "not considered an outlier"),
                *("no significant outlier", "viscosity correction ignored", "outlier: no"),
                "Mean of three runs, the first was discarded",
            )
        ),
    ],
)
def test_what_a_remark_or_footnote_discards(note, kept):
    for rest in (f";Notes\n308;500;1.19;{note}", f"\n308*;500;1.19\n* {note}"):
        assert [row[1] for row in outcome_of(f"{HEAD};ρ/g cm-3{rest}")[0]] == kept


def test_a_remark_in_a_flag_does_not_narrow_it():
    assert not temperatures(f"{HEAD};ρ/g cm-3;Exclude\n308;500;1.19;yes (density checked)")


def test_anyones_notes_give_an_origin():
    assert temperatures(f"{HEAD};Operator notes\n298;100;\n308;50;predicted") == [298]


def test_flags_in_other_layouts():
    assert temperatures(f"{HEAD};Valid;T/K;η/cP;Valid\n298;100;no;308;50;yes") == [308]
    assert temperatures(f"Viscosity (cP)\nT/K;{A};Valid\n298;100;1\n308;50;0") == [298]
    rows, said = outcome_of(f"{HEAD};Flag\n298;100;0\n308;50;1")
    assert not rows and "may mark" in said


@pytest.mark.parametrize(
    "heading", ["Fit parameters", "Table 3. VFT coefficients", "Outliers", "Rejected runs"]
)
def test_headings_over_what_is_no_measurement(heading):
    head, good, bad = "IL;T/K;η/cP", f"{A};298;100", f"{A};160;0.2"
    assert temperatures(f"{head}\n{good}\n{heading}\n{bad}") == [298]
    assert temperatures(f"{head}\n{good}\n\n{heading}\n{head}\n{bad}") == [298]
    sheets = {"Data": [head, good], heading: [head, bad]}
    book = workbook(**{name: [it.split(";") for it in rows] for name, rows in sheets.items()})
    assert temperatures(book) == [298]
    rows, _ = outcome_of(f"{HEAD}\n{heading}\n160;0.2\nThis work\n298;100")
    assert [(row[0], row[2]) for row in rows] == [(A, 298)]


@pytest.mark.parametrize(
    "title",
    ["Viscosities and fit parameters", "VFT parameters and viscosities", "Fit parameters\nB;800"],
)
def test_measurements_beside_parameters_load(title):
    assert temperatures(f"{title}\nIL;T/K;η/cP\n{A};298;100") == [298]


@pytest.mark.parametrize(
    ("heading", "origin"),
    [("VFT fit", "smoothed"), ("Smith et al. (2010)", "quoted"), ("Reference values", "quoted")],
)
def test_a_heading_gives_an_origin(heading, origin):
    series = reading_of(f"{HEAD}\n298;100\n{heading}\n308;50").series
    assert [(it.compound.name, it.origin) for it in series] == [(A, "measured"), (A, origin)]


@pytest.mark.parametrize(
    ("headers", "expanded"),
    [
        (("RSD (%)", "%RSD", "CV (%)", "RSD(η)/%", "η RSD %"), 12),
        (("SE", "SEM", "SE(η)", "s.d.", "± SD", "U (k=1)", "U(η)/cP (k = 1)", "Error (1σ)"), 6),
        (("u (k=2)", "U95", "Uncertainty (95%)", "± 2σ", "2 SD"), 3),
        (("U(η) (k = 3)",), 2),
    ],
)
def test_columns_of_uncertainty(headers, expanded):
    for header in headers:
        assert spreads(f"{HEAD};{header}\n298;200;3") == [expanded], header


@pytest.mark.parametrize("header", ["RSD", "95% CI", "Standard uncertainty (k=2)", "Fit error"])
def test_an_unclear_uncertainty_is_reported(header):
    text = f"{HEAD};{header}\n298;200;3"
    assert spreads(text) == [None] and f"{header!r} was not used" in outcome_of(text)[1]


def test_an_uncertainty_that_fits_no_values_is_reported():
    for text in (
        f"{HEAD};η calc;SE\n298;200;201;3",
        f"{HEAD};RSD (%)\n298;200;<0.1",
        f"liquid;property;T/K;value;unit\n{A};viscosity;298;200;cP\nu(η) = 2 cP",
    ):
        assert spreads(text) == [None] and "was not used" in outcome_of(text)[1]


def test_scatter_serves_only_where_nothing_better_does():
    assert spreads(f"{HEAD};RSD\n298;200;3", unit={"RSD": "%"}) == [12]
    assert spreads(f"{HEAD};RSD\n298;200;3%") == [12]
    assert spreads(f"{HEAD};SE;U(η)\n298;200;1;5") == [5]
    assert spreads(f"{HEAD};SE\n298;200;1\nU(η) = 5 cP") == [5]


ONE, TWO, ROW = "U(η) = 1 cP", "U(η) = 2 cP", "298;100"


@pytest.mark.parametrize(
    ("lines", "right"),
    [
        ((HEAD, ONE, ROW, B, ROW), [1, 1]),
        ((HEAD, ONE, ROW, TWO, ROW), [1, 2]),
        ((HEAD, ONE, ROW, B, TWO, ROW), [1, 2]),
        ((HEAD, ROW, ONE, B, ROW, TWO), [1, 2]),
        ((HEAD, ROW, ONE, B, ROW), [1, None]),
        ((HEAD, ROW, f"{B}, {TWO}", ROW), [None, 2]),
        ((HEAD, ROW, ONE, B, "T/K;η/cP", ROW, TWO), [1, 2]),
        ((HEAD, ROW, "308;50*", f"* {TWO}"), [None, 2]),
        ((HEAD, ROW, ONE, ROW, TWO), [None, None]),
    ],
)
def test_the_rows_that_a_line_holds_for(lines, right):
    text = "\n".join(lines)
    assert spreads(text) == right and {row[0] for row in outcome_of(text)[0]} <= {A, B}


def test_a_line_between_two_rows_is_reported():
    rows, said = outcome_of(f"{HEAD}\n{ROW}\nu(T) = 0.1 K;{ONE}\n308;50")
    assert [row[0] for row in rows] == [A, A] and "row 4: the uncertainty of 'η/cP'" in said


@pytest.mark.parametrize(
    "note",
    [
        *("ur(η) = 0.01.;;checked", "**ur(η) = 0.01.**", "`ur(η) = 0.01`", "$u_{r}(η) = 0.01$"),
        *("<i>u</i><sub>r</sub>(<i>η</i>) = 0.01", "\x1b[32mur(η) = 0.01.\x1b[0m"),
    ],
)
def test_a_footnote_in_markup_or_beside_a_cell(note):
    assert spreads(f"{HEAD};Remarks\n{ROW};\n{note}") == [2]


@pytest.mark.parametrize(
    "note",
    [
        *(
            "u(η) = 2",
            "ur(η) = 2",
            "u(η) = 2 K",
            "ur(η) < 0.01",
            "The uncertainty of the viscosity is 2 %.",
        ),
        *("u(η) = 1 cP when hot, u(η) = 2 cP", "u(η) = 1 cP (hot) and 2 cP (cold)"),
    ],
)
def test_a_footnote_that_is_not_used_is_reported(note):
    text = f"{HEAD}\n{ROW}\n{note}"
    assert spreads(text) == [None] and "was not used" in outcome_of(text)[1]


def test_a_footnote_about_an_absent_property_discards_nothing():
    assert temperatures(f"{HEAD}\n298*;100\n* conductivity unreliable") == [298]


def test_a_count_is_no_second_uncertainty():
    for rest in (", 3 replicates", " and 5 independent runs", " (k = 2), 3 repeats"):
        assert spreads(f"{HEAD}\n{ROW}\n{TWO}{rest}") == [2]
    assert spreads(f"{HEAD}\n{ROW}\n{TWO}, 3 replicates, and 5 cP above 350 K") == [None]


def test_columns_that_follow_their_values():
    assert temperatures(f"{A}\nρ/g cm-3;Temperature/K;η/cP;T/K\n1.2;298;50;308") == [298, 308]
    text = f"{A} (1) + water (2) at 298 K\nη/cP;x1;η/cP;w1\n50;0.5;9;0.7"
    amounts = [block.columns[1] for block in reading_of(text).blocks]
    assert [(it.quantity, *it.values) for it in amounts] == [
        ("mole_fraction", 0.5),
        ("mass_fraction", 0.7),
    ]


def test_ordinary_remarks_refuse_nothing():
    assert temperatures(f"{A}\nT;η;U\nK;cP;cP (k = 2)\n298;100;2") == [298]
    assert outcome_of(f"IL;Tm/K\n{A};280*\n* in a sealed glass capillary")[0]
