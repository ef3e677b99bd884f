"""A partition's pieces, each of which is worked out again only if what it is given has changed.

The last digits of a result can depend on what was calculated along with it. So rows are never
patched into older ones: a home is cut into the same pieces however it came to hold its data.
"""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd
import pyarrow as pa

from ildb.pipeline.artifacts import Packed, as_arrow, pack, unpack_arrow
from ildb.schemas.artifacts import PIECES


def in_pieces(
    work: Callable[[Packed], Mapping[str, Any]], pieces: Iterable[Packed], earlier: Packed
) -> Packed:
    """The tables of each piece in turn. `earlier` is a result of this with the same `work`."""
    known, index = _by_piece(earlier), []
    parts: defaultdict[str, list[pa.Table]] = defaultdict(list)
    for piece in pieces:
        digests = b"".join(hashlib.sha256(x).digest() for x in piece.values())
        key = hashlib.sha256(digests).hexdigest()
        made = known.get(key) or work(piece)
        for name, table in made.items():
            parts[name].append(as_arrow(name, table))
            index.append((key, name, len(table)))
    tables = {name: pa.concat_tables(some).combine_chunks() for name, some in parts.items()}
    return pack(tables | {PIECES.name: pd.DataFrame(index, columns=PIECES.names)})


def large_alone(liquid_ids: pd.Series, sizes: pd.Series, least: int) -> pd.Series:
    """Each row's piece: the id of a liquid that has so many values, and for the others ''.

    Every piece has a fixed cost, and the liquids that were measured most are measured again most.
    """
    return liquid_ids.where(sizes.groupby(liquid_ids).transform("sum") >= least, "")


def _by_piece(packed: Packed) -> dict[str, dict[str, pa.Table]]:
    tables, starts = unpack_arrow(packed), Counter[str]()
    found: defaultdict[str, dict[str, pa.Table]] = defaultdict(dict)
    for row in tables[PIECES.name].to_pylist() if tables else ():
        key, name, n_rows = row.values()
        found[key][name] = tables[name].slice(starts[name], n_rows)
        starts[name] += n_rows
    return found
