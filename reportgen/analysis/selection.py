"""Some rows of a table of pairs, in a chosen order."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from reportgen.analysis.groups import box_numbers, month_numbers
from reportgen.analysis.results import Pairs
from reportgen.errors import UsageError


class Selection:
    """Gives the columns of some rows, by their own names or by those of the catalog's `sources`.

    Columns are gathered at each use and not kept: millions of pairs leave no room for a second copy.
    """

    def __init__(self, pairs: Pairs, rows: np.ndarray, sources: Mapping[str, tuple[str, ...]]) -> None:
        self._pairs = pairs
        self._rows = rows
        self._fallbacks = {
            name: present
            for name, columns in sources.items()
            if (present := [column for column in dict.fromkeys(columns) if column in pairs])
        }

    def __len__(self) -> int:
        return len(self._rows)

    def __contains__(self, name: str) -> bool:
        return name in self._fallbacks or name in self._pairs

    def __getitem__(self, name: str) -> np.ndarray:
        """Gather a column. For a source, each pair takes the first of its columns that has a value there."""
        first, *others = self._fallbacks.get(name, [name])
        values = self._column(first)
        for column in others:
            missing = np.isnan(_checked(first, values))
            values = np.where(missing, _checked(column, self._column(column)), values)
        return values

    def numbers(self, name: str) -> np.ndarray:
        """Gather a column that the catalog names, and check that it holds one number for each pair."""
        return _checked(name, self[name])

    def subset(self, rows: np.ndarray | slice) -> "Selection":
        """Select some of these rows."""
        fallbacks = {name: tuple(columns) for name, columns in self._fallbacks.items()}
        return Selection(self._pairs, self._rows[rows], fallbacks)

    @cached_property
    def source_shares(self) -> dict[str, dict[str, float]]:
        """For each source, the share of all rows that each of its columns served, if it served any."""
        shares: dict[str, dict[str, float]] = {}
        for name, columns in self._fallbacks.items():
            shares[name], unserved = {}, np.ones(len(self), dtype=bool)
            for column in columns:
                served = unserved & ~np.isnan(_checked(column, self._column(column)))
                unserved &= ~served
                if served.any():
                    shares[name][column] = int(served.sum()) / len(self)
        return shares

    @property
    def sources(self) -> dict[str, str]:
        """For each source, the column that served the most rows, or else the first that exists."""
        return {
            name: max(shares, key=shares.__getitem__, default=self._fallbacks[name][0])
            for name, shares in self.source_shares.items()
        }

    @cached_property
    def month(self) -> np.ndarray:
        return month_numbers(self["time"])

    @cached_property
    def box(self) -> np.ndarray:
        return box_numbers(self["lat"], self["lon"])

    def platform_codes(self) -> np.ndarray:
        """Gather the platforms' codes. Pairs without that column count as one platform."""
        return self["platform"] if "platform" in self else np.zeros(len(self), np.int32)

    def period(self) -> tuple[str, str]:
        """Find the first and the last day."""
        time = self["time"]
        return str(time.min().astype("datetime64[D]")), str(time.max().astype("datetime64[D]"))

    def platform_count(self) -> int:
        return len(np.unique(self["platform"])) if "platform" in self else 0

    def _column(self, name: str) -> np.ndarray:
        return self._pairs[name].take(self._rows, axis=0)


def _checked(name: str, values: np.ndarray) -> np.ndarray:
    if values.ndim != 1 or values.dtype.kind not in "biuf":
        raise UsageError(
            f"'{name}' does not hold one number for each pair. "
            "Take it out of `conditions`, `bins` and `sources` in the catalog"
        )
    return values
