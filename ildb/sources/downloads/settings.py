"""The environment variables that steer downloads."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import urlsplit

from ildb.errors import InputError

THERMOML_FILE = "ThermoML.v2020-09-30.tgz"
THERMOML_URL = f"https://data.nist.gov/od/ds/mds2-2422/{THERMOML_FILE}"
THERMOML_SHA256 = "231161b5e443dc1ae0e5da8429d86a88474cb722016e5b790817bb31c58d7ec2"
THERMOML_BYTES = 189_433_115
ILTHERMO_URL = "https://ilthermo.boulder.nist.gov/ILT2"
CROSSREF_URL = "https://api.crossref.org"


@dataclass(frozen=True)
class Settings:
    thermoml_url: str
    thermoml_sha256: str | None
    """None for another address than NIST's, unless the user gives one."""
    ilthermo_url: str
    pause_s: float
    """Between requests. The waits before a retry are multiples of it."""
    timeout_s: float
    crossref_url: str = CROSSREF_URL

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        url = _address(environment, "ILDB_THERMOML_URL", THERMOML_URL)
        if not urlsplit(url).path.lower().endswith((".tgz", ".gz")) and not urlsplit(url).query:
            url = f"{url}/{THERMOML_FILE}"
        digest = environment.get("ILDB_THERMOML_SHA256", "").strip().lower()
        if digest and not re.fullmatch("[0-9a-f]{64}", digest):
            raise InputError("ILDB_THERMOML_SHA256 must be 64 hexadecimal digits")
        return cls(
            url,
            digest or (THERMOML_SHA256 if url == THERMOML_URL else None),
            _address(environment, "ILDB_ILTHERMO_URL", ILTHERMO_URL),
            _seconds(environment, "ILDB_FETCH_PAUSE", default=0.5, least=0),
            _seconds(environment, "ILDB_FETCH_TIMEOUT", default=60, least=0.01),
            _address(environment, "ILDB_CROSSREF_URL", CROSSREF_URL),
        )


def _address(environment: Mapping[str, str], name: str, default: str) -> str:
    url = environment.get(name, "").strip() or default
    try:
        parts = urlsplit(url)
        is_valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_valid = False
    if not is_valid:
        raise InputError(f"{name} must be an http or https address, not {url!r}")
    return url.rstrip("/")


def _seconds(environment: Mapping[str, str], name: str, default: float, least: float) -> float:
    try:
        seconds = float(environment.get(name) or default)
    except ValueError:
        seconds = math.nan
    if not least <= seconds <= 3600:
        raise InputError(f"{name} must be a number of seconds from {least:g} to 3600")
    return seconds
