"""The log of an imaginary densimeter: a line for the sample, and then one for each reading.

SAMPLE [C4mim][BF4]
READING t=25.00 rho=1.20140
"""

import re
from collections.abc import Iterator

READING = re.compile(r"READING t=(\S+) rho=(\S+)")


def read(name: str, data: bytes) -> Iterator[dict[str, object]]:
    """The keys are headers, as they might stand in a spreadsheet."""
    sample = None
    for number, line in enumerate(data.decode("utf-8-sig").splitlines(), 1):
        if line.startswith("SAMPLE "):
            sample = line.removeprefix("SAMPLE ").strip()
        elif sample and (found := READING.fullmatch(line.strip())):
            yield {"liquid": sample, "t / °C": float(found[1]), "density / g cm-3": float(found[2])}
        elif line.strip():
            raise ValueError(f"line {number} is neither a sample nor a reading of one")
