"""Writing the site's files. Pages are scripts, because a page opened from disk cannot fetch."""

import json
import re
from collections.abc import Iterator
from functools import cached_property
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from ildb.explorer.display import FILTERS
from ildb.home.database import Connection
from ildb.home.evidence import load_evidence
from ildb.home.folder import Home
from ildb.prediction.base import Evidence
from ildb.version import __version__

Row = dict[str, Any]

MARKER = "static/explorer.css"
"""A folder that holds this is a site of ours, and may be replaced."""

# The rest only define things, and may load in any order.
_LOAD_ORDER = {
    "explorer.css": -1,
    "common.js": -3,
    "address.js": -2,
    "charts.js": -1,
    "router.js": 1,
}

# Plotly spends most of its start-up on this list of maps, 3D and so on. The site draws only scatter
# plots, which are in its core. A bundle that does not match is used whole, and is merely slower.
_OTHER_CHART_TYPES = re.compile(rb"\.register\(\[(?:[\w$]+\(\),){30,}[\w$]+\(\)\]\)")


class Site:
    """A site that is being built, and the release that it is about."""

    def __init__(self, home: Home, connection: Connection, folder: Path) -> None:
        self.home, self.connection, self.folder = home, connection, folder
        (self.release,) = self.rows("FROM releases WHERE is_current")
        self._templates = Environment(
            loader=PackageLoader(__package__),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self._templates.filters.update(FILTERS)
        (shipped,) = self.rows("SELECT count(*) AS n FROM liquids WHERE n_measurements = 0")
        self._templates.globals.update(
            release=self.release, version=__version__, shipped_only=shipped["n"]
        )

    @cached_property
    def evidence(self) -> Evidence:
        return load_evidence(self.home)

    @cached_property
    def ions(self) -> dict[str, Row]:
        query = "SELECT *, coalesce(abbreviation, smiles) AS label FROM ions ORDER BY ion_id"
        return {ion["ion_id"]: ion for ion in self.rows(query)}

    def rows(self, query: str) -> list[Row]:
        rows: list[Row] = self.connection.sql(query).to_arrow_table().to_pylist()
        return rows

    def grouped(self, query: str, *key: str) -> dict[Any, list[Row]]:
        """A query's rows by one column, or by a tuple of several."""
        groups: dict[Any, list[Row]] = {}
        for row in self.rows(query):
            values = tuple(row[name] for name in key)
            groups.setdefault(values if len(key) > 1 else values[0], []).append(row)
        return groups

    def write(self, name: str, content: str | bytes) -> None:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)

    def write_data(self, name: str, data: object) -> None:
        """What `load(name)` gives in the browser. A NaN stays one, since this is JavaScript."""
        text = json.dumps(data, separators=(",", ":"))
        self.write(f"data/{name}.js", f"receive({json.dumps(name)},{text});\n")

    def write_page(self, route: str, title: str, data: object = None, /, **context: Any) -> None:
        """The page at #/route. Its template is named by the route's first part."""
        template = self._templates.get_template(f"{route.split('/')[0]}.html")
        self.write_data(route, {"title": title, "html": template.render(context), "data": data})

    def write_shell(self) -> None:
        static = dict(_files_under(files(__package__) / "static"))
        for name, content in static.items():
            self.write(f"static/{name}", content)
        names = sorted(static, key=lambda name: (_LOAD_ORDER.get(name, 0), name))
        styles, scripts = ([x for x in names if x.endswith(end)] for end in (".css", ".js"))
        shell = self._templates.get_template("index.html")
        self.write("index.html", shell.render(styles=styles, scripts=scripts))
        plotly = (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
        self.write("static/plotly.min.js", _OTHER_CHART_TYPES.sub(b".register([])", plotly))


def _files_under(folder: Traversable, prefix: str = "") -> Iterator[tuple[str, bytes]]:
    for item in folder.iterdir():
        if item.is_dir():
            yield from _files_under(item, f"{prefix}{item.name}/")
        else:
            yield prefix + item.name, item.read_bytes()
