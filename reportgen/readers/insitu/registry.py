"""What every in situ format provides, and the list of them all."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import ClassVar

from reportgen.catalog.insitu import Insitu
from reportgen.readers.files.variables import Source
from reportgen.readers.reading import Assignment, Evidence, Reading, Role
from reportgen.readers.records import Samples

REGISTRY: list[type["InsituFormat"]] = []


class InsituFormat:
    """The reader of one open NetCDF file. Defining a subclass registers it.

    A subclass that sets `key` also needs a line in the catalog's `FORMATS`. One that does not is told by
    its content, under `format: cf` or `csv`.
    """

    key = ""  # the catalog's `format`
    title = ""  # for the reading
    rules = "Where a file has quality flags, only data that are good or probably good on its scale are kept."
    sampling = ""  # where the content settles it and the catalog's format does not
    further_columns: ClassVar[Mapping[str, object]] = {}  # of every table, with the value for "unknown"

    def __init_subclass__(cls) -> None:
        REGISTRY.append(cls)

    def __init__(self, source: Source, dataset: Insitu) -> None:
        self.source, self.dataset = source, dataset

    @classmethod
    def recognises(cls, source: Source) -> bool:
        """Tell whether a file's content shows it to be of this format."""
        return False

    @classmethod
    def superseded(cls, paths: Sequence[Path]) -> dict[Path, str]:
        """Find the files that are set aside by their names alone, each with the cause."""
        return {}

    def samples(self) -> Samples:
        raise NotImplementedError


class ReadingNotes:
    """Collects the decisions about one file, as they are made."""

    def __init__(self) -> None:
        self.assignments: list[Assignment] = []
        self.warnings: list[str] = []

    def assign(self, role: Role, name: str, evidence: Evidence, units: str = "", detail: str = "") -> None:
        self.assignments.append(Assignment(role, name, evidence, units, detail))

    def warn(self, sentences: str) -> None:
        self.warnings.append(sentences)

    def reading(self, title: str) -> Reading:
        return Reading.joined([Reading(title, tuple(self.assignments), tuple(self.warnings))])
