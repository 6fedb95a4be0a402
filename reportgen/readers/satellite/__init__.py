"""Satellite products. A reader of maps and one of swaths serve them all: the differences are catalog data."""

from collections.abc import Callable, Iterator
from pathlib import Path

from reportgen.catalog.products import Product
from reportgen.readers.files.containers import sources
from reportgen.readers.reading import Reading
from reportgen.readers.records import Composite, Period, Pixels, Scan
from reportgen.readers.satellite.composites import CompositeFile
from reportgen.readers.satellite.swaths import SwathFile


def scan(path: Path, product: Product) -> Scan:
    """The period of each composite or swath in a file, having checked that its variables are there."""
    reader = CompositeFile if product.reads_maps else SwathFile
    periods = [period for source in sources(path) for period in reader(source, product).periods() if period]
    return Scan(periods, Reading())


def read_swath(path: Path, product: Product) -> Iterator[Pixels]:
    """The valid pixels of each swath in a file. An archive may hold several."""
    for source in sources(path):
        yield SwathFile(source, product).pixels()


def read_composites(path: Path, product: Product, wanted: Callable[[Period], bool]) -> Iterator[Composite]:
    """The maps of a file whose periods are `wanted`. The others are not read."""
    for source in sources(path):
        file = CompositeFile(source, product)
        for step, period in enumerate(file.periods()):
            if period and wanted(period):
                yield file.composite(step, period)
