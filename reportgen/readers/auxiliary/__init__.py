"""Auxiliary datasets: wind, rain, temperature, ice, analysed salinity and any other gridded field."""

from collections.abc import Iterator
from pathlib import Path

from reportgen.catalog.auxiliary import Auxiliary
from reportgen.readers.auxiliary import plain_files
from reportgen.readers.auxiliary.maps import AuxiliaryFile
from reportgen.readers.files.containers import sources
from reportgen.readers.reading import Reading
from reportgen.readers.records import Scan


def read(path: Path, entry: Auxiliary) -> Iterator[AuxiliaryFile]:
    """Each dataset in a file, open until the next is asked for."""
    for source in sources(path, plain_files.as_source):
        yield AuxiliaryFile(source, entry)


def scan(path: Path, entry: Auxiliary) -> Scan:
    """The time that each step serves; nothing for static fields and climatologies."""
    # Unpacking a day of CMORPH costs as much as using it, and its name says all.
    if entry.timing == "interval" and (periods := plain_files.cmorph_periods(path.name)):
        return Scan(periods, Reading())
    return Scan([period for file in read(path, entry) for period in file.periods.values()], Reading())
