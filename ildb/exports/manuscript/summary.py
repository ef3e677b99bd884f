"""The page that says, in plain words, what a manuscript's files show and what they leave out."""

from collections.abc import Iterator, Mapping, Sequence

from ildb.analysis.check.checked import Checked
from ildb.analysis.check.submission import describe_problems
from ildb.analysis.check.wording import describe_end, standing
from ildb.exports.manuscript.comparison import Comparison
from ildb.exports.manuscript.figures import with_excess
from ildb.exports.manuscript.tables import deviations_of
from ildb.exports.markdown import literal

_MOST_LISTED = 10
_FILES = {
    "fits": "your equations, with standard errors; T is in K, p in MPa, and x1 is the ionic "
    "liquid's mole fraction",
    "literature": "this work and each paper, at the printed value nearest to 298.15 K (and to "
    "x1 = 0.5), with method, purity and water where the source has them",
    "excess": "each mixture's excess property and its Redlich-Kister value",
    "deviations": "every point of the deviation figures",
}
_METHOD = (
    "Each equation is an unweighted least-squares fit of your values, less any that are physically "
    "impossible. A term is added only if an F test supports it at 1 %. Standard errors come from "
    "the scatter alone, and hold no systematic error. Coefficients have the digits that it takes "
    "to reproduce the curve. A deviation is a value less your fit, and no fit is used beyond your "
    "data. Uncertainties are expanded (95 %): a standard uncertainty in your table has been "
    "doubled. Those of the literature are mostly NIST's estimates, not the authors'; read each "
    "paper before you quote its uncertainty, method or purity."
)


def summary(
    checked: Checked,
    found: list[Comparison],
    figures: Mapping[int, Sequence[str]],
    table_names: Sequence[str],
    is_chosen: bool,
    remarks: Sequence[str],
) -> str:
    parts = ["# Comparison with the literature", describe_end(checked.last_year)]
    for each in found:
        number = each.series["series"]
        parts += [f"## {number}. {literal(each.title)}"]
        parts += [_bullets(list(_describe(checked, each, figures.get(number, ()), is_chosen)))]
    problems = [f"Not checked: {text}" for text in describe_problems(checked.problems)]
    if len(problems) > _MOST_LISTED:
        problems[_MOST_LISTED:] = [f"And {len(problems) - _MOST_LISTED:,} more were not checked."]
    if notes := [*problems, *(text.replace("`", "'") for text in checked.remarks), *remarks]:
        parts += ["## Remarks", _bullets(notes)]
    files = [f"- `{name}.csv`: {_FILES[name]}." for name in table_names]
    files += ["- `tables.xlsx` has the same tables, and the `.tex` files are for LaTeX."]
    files += ["- `references.bib` and `references.ris`: exactly the papers that are shown."]
    return "\n\n".join([*parts, "## Method", _METHOD, "## Files", "\n".join(files)]) + "\n"


def _bullets(lines: Sequence[str]) -> str:
    return "\n".join(f"- {literal(line)}" for line in lines)


def _describe(
    checked: Checked, each: Comparison, figures: Sequence[str], is_chosen: bool
) -> Iterator[str]:
    yield f"Verdict: {each.series['detail']}."
    if each.series["property"] == "gas_solubility":
        yield (
            "The verdict and the rank are of the gas's mole fraction. The fit, figures and tables "
            "are in pressure, where a higher value is a lower solubility. An uncertainty of the "
            "amount is given there as the same share of the pressure."
        )
    for label, text in standing(each.series).items():
        if text:
            yield f"{label.capitalize()}: {text}."
    points = checked.points[checked.points["series"] == each.series["series"]]
    for text, rows in list(points.groupby("finding", sort=False))[:_MOST_LISTED]:
        yield f"Look again at {rows['position'].iloc[0]}{' and others' * (len(rows) > 1)}: {text}."
    if not each.fit.pieces:
        yield (
            "No equation is fitted. That takes possible values of a pure liquid, or of a binary at "
            "three compositions of one isotherm or two temperatures of one composition."
        )
        return
    yield from _on_the_fit(each)
    yield from _on_the_papers(each, is_chosen)
    if figures:
        bars = (
            "The error bars are your uncertainties"
            if each.own["bar"].notna().any()
            else ("There are no error bars, as no uncertainty was read from the table")
        )
        yield f"Figures, as PDF and PNG: {', '.join(figures)}. {bars}."


def _on_the_fit(each: Comparison) -> Iterator[str]:
    pieces, unit = each.fit.pieces, each.deviation_unit
    gaps = [gap for piece in pieces for gap in deviations_of(each, piece)]
    if len(gaps) == 1:
        yield "There is one value, so the papers are compared with it at its own state."
        return
    longest = max(pieces, key=lambda piece: len(piece.curve.coefficients))
    count = f"{len(pieces)} fits, the longest" if len(pieces) > 1 else "Fit"
    yield (
        f"{count}: {longest.quantity} = {longest.curve.form.text}. The mean deviation of your "
        f"{len(gaps)} values is {sum(gaps) / len(gaps):.2g} {unit}, "
        f"and the largest {max(gaps):.2g} {unit}."
    )
    if sum(gaps) / len(gaps) > each.own["bar"].median():
        yield "That is more than your uncertainty, so the equation does not do the values justice."
    if any(not piece.curve.freedom for piece in pieces):
        yield "An equation with as many coefficients as points has no standard errors."
    if n_left := len(each.own) - sum(len(piece.rows) for piece in pieces):
        yield f"Values that are in no fit: {n_left}."
    if borrowed := sorted({key for piece in with_excess(each) for key in piece.borrowed}):
        names = " and ".join(each.series["liquid"].split(" + ")[key] for key in borrowed)
        yield (
            f"The table lacks pure {names} at some temperatures, so the excess property rests on "
            "the literature's value there. A small difference between samples shifts it greatly: "
            "measure the ends before you publish it."
        )
    elif each.is_mixture and not with_excess(each) and each.item.name == "density":
        yield "There is no excess volume: it takes both pure ends, and three mixtures at one state."


def _on_the_papers(each: Comparison, is_chosen: bool) -> Iterator[str]:
    if each.others.empty:
        yield "No loaded paper has values within the range of the fit."
        return
    offsets = each.others.groupby("paper_id")["deviation"].median()
    n_shown, unit = each.shown["paper_id"].nunique(), each.deviation_unit
    how = (
        "that you named" if is_chosen else "that cover most of your range, whatever their agreement"
    )
    yield (
        f"Papers with values in your range: {len(offsets)}. Their typical deviations from your fit "
        f"run from {offsets.min():+.2g} to {offsets.max():+.2g} {unit}, with a median of "
        f"{offsets.median():+.2g} {unit}. "
        + ("All are shown." if n_shown == len(offsets) else f"Shown: the {n_shown} {how}.")
    )
    if doubted := sorted(set(each.shown.loc[each.shown["status"] != "accepted", "label"])):
        yield f"ildb's rules doubt the values of {', '.join(doubted)}."
