"""Satellite products. A reader of maps and one of swaths serve them all: the differences are catalog data."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from reportgen.catalog.products import Product
from reportgen.errors import InputError
from reportgen.readers.files.containers import Member, sources
from reportgen.readers.files.variables import Source
from reportgen.readers.gridded import lookup
from reportgen.readers.reading import Reading
from reportgen.readers.records import Composite, Period, Pixels, Scan
from reportgen.readers.satellite.composites import CompositeFile
from reportgen.readers.satellite.swaths import SwathFile

_EARTH_EXPLORER = re.compile(r"\.(dbl|eef)$|(^|/)SM_\w+\.hdr$", re.IGNORECASE)
_SKIPPED = (
    "Archive members without the salinity were passed over. If they have it, set `variables: {sss: NAME}`."
)


def scan(path: Path, product: Product) -> Scan:
    """Check a file's variables, and return the period of each map or swath, and how the file was read."""
    periods: list[Period] = []
    readings, skipped = [], list[InputError]()
    for source in _with_salinity(path, product, skipped):
        found = scan_source(source, product)
        periods += found.periods
        readings.append(found.reading)
    return Scan(periods, Reading.joined([*readings, Reading(warnings=(_SKIPPED,) if skipped else ())]))


def scan_source(source: Source, product: Product) -> Scan:
    """Do as `scan` does, for one open dataset."""
    file = CompositeFile(source, product) if product.reads_maps else SwathFile(source, product)
    return Scan([period for period in file.periods() if period], file.reading())


def read_swath(path: Path, product: Product) -> Iterator[Pixels]:
    """Read the valid pixels of each swath in a file. An archive may hold several."""
    for source in _with_salinity(path, product, []):
        yield SwathFile(source, product).pixels()


def read_composites(path: Path, product: Product, wanted: Callable[[Period], bool]) -> Iterator[Composite]:
    """Read the maps of a file whose periods are `wanted`, and no others."""
    for source in _with_salinity(path, product, []):
        file = CompositeFile(source, product)
        for step, period in enumerate(file.periods()):
            if period and wanted(period):
                yield file.composite(step, period)


def _with_salinity(path: Path, product: Product, skipped: list[InputError]) -> Iterator[Source]:
    """Open each dataset that has a salinity, and list the others as `skipped`. At least one must have it."""
    found, binaries = False, list[Member]()

    def note_binary(member: Member) -> None:
        if _EARTH_EXPLORER.search(member.name):
            binaries.append(member)

    try:
        for source in sources(path, note_binary):
            if lookup.has_salinity(source, product):
                found = True
                yield source
            else:
                skipped.append(lookup.not_found(source, product, "sss"))
    except InputError:
        if found or not binaries:
            raise
        raise binaries[0].error(
            "this is SMOS's Earth Explorer format (.DBL and .HDR), which is not read. Download the NetCDF form "
            "of the same product, whose name ends in .nc, or leave this file out of `files`"
        ) from None
    if not found:
        raise skipped[0]
