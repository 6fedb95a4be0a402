"""Validate satellite sea surface salinity against measurements at sea, and publish the reports.

The names in `__all__` are the public ones. Every module below is private, and may change in any release.
"""

from reportgen.errors import CatalogError, InputError, NoPairsError, ReportgenError, UsageError
from reportgen.version import VERSION as __version__

TYPE_CHECKING = False  # importing `typing` for it would slow `reportgen --help`
if TYPE_CHECKING:
    from reportgen.api import BuildResult, Study, collocate, diff, inspect, open_mdb, statistics

__all__ = [
    "BuildResult",
    "CatalogError",
    "InputError",
    "NoPairsError",
    "ReportgenError",
    "Study",
    "UsageError",
    "__version__",
    "collocate",
    "diff",
    "inspect",
    "open_mdb",
    "statistics",
]


def __getattr__(name: str) -> object:
    # The scientific libraries load on first use, not on import.
    if name in __all__:
        from reportgen import api

        return getattr(api, name)
    raise AttributeError(f"module 'reportgen' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
