"""What the analysis of a report needs to know besides its pairs."""

from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.catalog.fields import Duration
from reportgen.geo.regions import Extent

GLOBE = Extent(-180.0, 180.0, -90.0, 90.0)


@dataclass(frozen=True)
class Scope:
    """The platforms, the region and the kind of data of one report."""

    platform_names: Sequence[str] = ()  # by code; without them, the codes serve as names
    region: Extent = GLOBE
    sampling: str = "profile"  # of the in situ dataset: track, profile or point
    map_period: Duration | None = None  # None unless the product is a composite
    insitu_uncertainty: float | None = None  # of the samples that state none, as imported ones may not

    def platform_name(self, code: int) -> str:
        return str(self.platform_names[code] if len(self.platform_names) else code)
