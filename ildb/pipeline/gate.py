"""The last word before a release is published."""

from collections.abc import Collection, Iterator

from ildb.home.manifest import Manifest

# Small edits to small tables are ordinary, so a drop has to be large in both senses.
_DROP_SHARE = 0.05
_DROP_ROWS = 100
_ERROR_GROWTH = 1.5
_SCORED_LIQUIDS = 20


def objections(new: Manifest, last: Manifest | None, retired: Collection[str]) -> list[str]:
    found = [f"check {c['check_id']}: {c['problem']}" for c in new.checks if not c["passed"]]
    if last is not None:
        found += _lost_rows(new, last, retired)
        # Scores move with the data, so adding or retiring a source explains any change in them.
        if new.sources.keys() == last.sources.keys():
            found += _worse_scores(new, last)
    return found


def _has_dropped(before: int, after: int) -> bool:
    return before - after > max(_DROP_ROWS, _DROP_SHARE * before)


def _lost_rows(new: Manifest, last: Manifest, retired: Collection[str]) -> Iterator[str]:
    for name, source in last.sources.items():
        before, after = source["n_loaded"], new.sources.get(name, {}).get("n_loaded", 0)
        if name not in retired and (_has_dropped(before, after) or (before and not after)):
            yield f"source {name} fell from {before:,} measurements to {after:,}"
    before, after = (
        sum(
            source["n_accepted"] for name, source in manifest.sources.items() if name not in retired
        )
        for manifest in (last, new)
    )
    is_explained = {"curation"} & set(new.changed_since(last)) or new.sources.keys() - last.sources
    if _has_dropped(before, after) and not is_explained:
        yield f"accepted measurements fell from {before:,} to {after:,}"


def _worse_scores(new: Manifest, last: Manifest) -> Iterator[str]:
    identity = ("model", "variant", "property", "basis")
    now = {tuple(score[key] for key in identity): score for score in new.scores}
    for score in last.scores:
        if score["n_liquids"] < _SCORED_LIQUIDS:
            continue
        label = f"{score['model']} ({score['variant']}) on {score['property']}"
        current = now.get(tuple(score[key] for key in identity))
        n_points = current["n_points"] if current else 0
        if current is None or n_points < score["n_points"] / 2:
            yield f"{label} fell from {score['n_points']:,} comparisons to {n_points:,}"
        elif current["liquid_median_error"] > _ERROR_GROWTH * score["liquid_median_error"]:
            yield (
                f"{label}: the median liquid's error grew from {score['liquid_median_error']:.3g} "
                f"to {current['liquid_median_error']:.3g} {score['liquid_error_unit']}"
            )
