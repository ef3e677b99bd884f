"""A loopback server that replays ThermoML and ILThermo, with faults to order."""

import hashlib
import json
import random
import string
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

from ildb.sources.downloads.settings import Settings

FAULTS = ("drop", "cut", "429", "500", "errors", "page", "empty")


class Replay:
    """`sets` holds (property name, reply) pairs. `fault(page)` may name a fault for a request."""

    def __init__(self, archive=b"", sets=()):
        self.archive = archive
        self.sets = list(sets)
        self.fault = lambda page: None
        self.retry_after = "0"
        self.honours_ranges = True
        self.requests = []
        self.url = None
        self.publish(1)

    def publish(self, number):
        """A new release, which deals out the same ids and keys afresh, in a new order."""
        pool, dealer = random.Random(0), random.Random(number)

        def tokens(count):
            drawn = set()
            while len(drawn) < count:
                drawn.add("".join(pool.choices(string.ascii_letters, k=5)))
            return dealer.sample(sorted(drawn), count)

        names = sorted({name for name, _ in self.sets})
        compounds = sorted({c["name"] for _, reply in self.sets for c in reply["components"]})
        self.keys = dict(zip(names, tokens(len(names)), strict=True))
        self.compound_ids = dict(zip(compounds, tokens(len(compounds)), strict=True))
        self.by_id = dict(sorted(zip(tokens(len(self.sets)), self.sets, strict=True)))
        self.date = f"release {number}"

    def fail(self, page, *faults):
        """Answer the next requests for this page with these faults; None lets one through."""
        queue = list(faults)
        self.fault = lambda asked: queue.pop(0) if asked == page and queue else None

    def count(self, page):
        return sum(asked == page for asked, _, _ in self.requests)

    def environment(self, **others):
        return {
            "ILDB_THERMOML_URL": f"{self.url}/archive.tgz",
            "ILDB_ILTHERMO_URL": f"{self.url}/ILT2/",
            "ILDB_FETCH_PAUSE": "0",
            **others,
        }

    def settings(self, **others):
        return Settings.from_environment(self.environment(**others))

    def ilthermo(self, page, query):
        if page == "ilprpls":
            group = {"cls": "All", "name": list(self.keys), "key": list(self.keys.values())}
            return {"plist": [group], "cprmsg": self.date}
        if page == "ilsearch":
            rows = [
                [set_id, name, *(self.compound_ids[c["name"]] for c in reply["components"])]
                for set_id, (name, reply) in self.by_id.items()
                if self.keys[name] == query["prp"]
                and len(reply["components"]) == int(query["ncmp"])
            ]
            header = ["setid", "prp", "cmp1", "cmp2", "cmp3"]
            return {"res": rows, "cnt": len(rows), "header": header, "errors": [], "warnings": []}
        if query["set"] not in self.by_id:
            return {"errors": ["unknown set"]}
        reply = self.by_id[query["set"]][1]
        components = [c | {"idout": self.compound_ids[c["name"]]} for c in reply["components"]]
        return reply | {"components": components}


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *arguments):
        pass

    def do_GET(self):
        replay, parts = self.server.replay, urlsplit(self.path)
        page = "archive" if parts.path.endswith(".tgz") else parts.path.removeprefix("/ILT2/")
        query = {name: values[0] for name, values in parse_qs(parts.query).items()}
        replay.requests.append((page, query, dict(self.headers)))
        self.fault = replay.fault(page)
        if page not in ("archive", "ilprpls", "ilsearch", "ilset"):
            self.answer(404, b"")
        elif self.fault in ("drop", "silence"):
            self.close_connection = True
            if self.fault == "silence":
                self.rfile.read(1)  # until the client gives up
        elif self.fault in ("429", "500", "403"):
            wait = {"Retry-After": replay.retry_after} if self.fault == "429" else {}
            self.answer(int(self.fault), b"sorry", wait)
        elif self.fault in ("errors", "page", "empty", "none found"):
            bodies = {
                "errors": b'{"errors": ["database busy"], "res": []}',
                "page": b"<html>Down for maintenance</html>",
                "none found": b'{"errors": [], "res": [], "cnt": 0, "header": []}',
            }
            self.answer(200, bodies.get(self.fault, b""))
        elif page == "archive":
            self.send_archive(replay)
        else:
            self.answer(200, json.dumps(replay.ilthermo(page, query)).encode())

    def send_archive(self, replay):
        data = replay.archive
        if self.fault == "truncated":
            data = data[: len(data) * 3 // 4]
        headers = {"ETag": f'"{hashlib.sha256(data).hexdigest()[:16]}"'}
        is_same = self.headers.get("If-Range", headers["ETag"]) == headers["ETag"]
        if self.headers.get("If-None-Match") == headers["ETag"]:
            self.answer(304, b"", headers)
        elif "Range" in self.headers and is_same and replay.honours_ranges:
            start = int(self.headers["Range"].removeprefix("bytes=").rstrip("-"))
            headers["Content-Range"] = f"bytes {start}-{len(data) - 1}/{len(data)}"
            self.answer(206 if start < len(data) else 416, data[start:], headers)
        else:
            self.answer(200, data, headers)

    def answer(self, status, body, headers=None):
        self.send_response(status)
        for name, value in {"Content-Length": str(len(body)), **(headers or {})}.items():
            self.send_header(name, value)
        self.end_headers()
        self.close_connection = self.fault == "cut"
        self.wfile.write(body[: len(body) // 3] if self.fault == "cut" else body)


class _Server(ThreadingHTTPServer):
    def handle_error(self, request, client_address):
        if not isinstance(sys.exception(), ConnectionError):  # a client may hang up
            super().handle_error(request, client_address)


@contextmanager
def serving(replay):
    with _Server(("127.0.0.1", 0), _Handler) as server:
        server.replay = replay
        replay.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield replay
        finally:
            server.shutdown()
