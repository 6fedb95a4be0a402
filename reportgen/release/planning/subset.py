"""A part of the samples that gets an output folder of its own: a period, an area, or both."""

from dataclasses import dataclass
from pathlib import PurePosixPath

from reportgen import layout
from reportgen.catalog.periods import StudyPeriod
from reportgen.catalog.regions import Region


@dataclass(frozen=True)
class Subset:
    period: StudyPeriod | None = None
    area: Region | None = None
    period_name: str = ""  # where the catalog names the period

    @property
    def folder(self) -> PurePosixPath:
        """Its place inside the output folder of the whole record."""
        when = self.period_name or (self.period.slug if self.period else "")
        if self.area:
            return layout.AREAS / "_".join(filter(None, (self.area.id, when)))
        return layout.PERIODS / when

    def __str__(self) -> str:
        period = f"the period {self.period}" if self.period else ""
        area = f"the area {self.area.name}" if self.area else ""
        return " and ".join(filter(None, (period, area)))
