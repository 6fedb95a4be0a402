"""The blocks of time that the bootstrap draws: calendar months, or runs of days for a short record."""

from dataclasses import dataclass

import numpy as np

from reportgen.analysis.autocorrelation import decorrelation_days
from reportgen.analysis.resampling import Blocks

MIN_BLOCKS = 5
MAX_SHARE = 0.5  # blocks are also too few when one of them holds more of the pairs than this
MIN_DAYS = 7  # with pairs, for blocks of days

_PARTS = 4  # of a block; the scatter between them tells noise from bias
_WANTED_BLOCKS = 8  # blocks of days are shortened to leave this many, to show their autocorrelation
_MAX_BLOCK_DAYS = 30
_SECONDS_PER_DAY = 86_400


def are_enough(sizes: np.ndarray) -> bool:
    """Tell whether blocks with these numbers of pairs can be resampled."""
    return bool(np.count_nonzero(sizes) >= MIN_BLOCKS and sizes.max() <= MAX_SHARE * sizes.sum())


@dataclass(frozen=True)
class TimeBlocks:
    """Blocks of time, each divided into parts."""

    numbers: np.ndarray  # of the blocks that have pairs, rising
    parts: Blocks  # numbered block by block, the empty parts too
    days: int | None = None  # the length of a block that is not a month

    @property
    def of_row(self) -> np.ndarray:
        return self.parts.of_row // _PARTS

    def by_part(self, values: np.ndarray) -> np.ndarray:
        """Split the first axis, which runs over all parts, into blocks and their parts."""
        return values.reshape(-1, _PARTS, *values.shape[1:])

    def by_block(self, values: np.ndarray) -> np.ndarray:
        """Add up the values of each block's parts."""
        return self.by_part(values).sum(axis=1)


class Calendar:
    """The days and months of a set of pairs. `platform` numbers their platforms from 0."""

    def __init__(self, time: np.ndarray, platform: np.ndarray) -> None:
        self._time, self._platform = time, platform
        days = time.astype("datetime64[D]").view(np.int64)
        self._first_day = int(days.min())
        self._day = days - self._first_day
        self._per_day = np.bincount(self._day)
        dates = np.datetime64(self._first_day, "D") + np.arange(self._per_day.size)
        months = dates.astype("datetime64[M]")
        self._month_of_day = (months - months[0]).astype(np.intp)
        self._part_of_day = (dates - months).astype(np.intp) * _PARTS // 31
        self.per_month = np.bincount(self._month_of_day, self._per_day)

    def months(self) -> TimeBlocks | None:
        """Divide the pairs by calendar month, unless the months are too few."""
        if not are_enough(self.per_month):
            return None
        return self._blocks(self._month_of_day, self._part_of_day.astype(np.int8)[self._day])

    def runs_of_days(self, values: np.ndarray) -> TimeBlocks | None:
        """Divide the pairs into runs as long as `values` take to decorrelate, unless the days are too few."""
        days_with_pairs = int(np.count_nonzero(self._per_day))
        if days_with_pairs < MIN_DAYS or not are_enough(self._per_day):
            return None
        # Signs are robust to outliers, and their sums are exact in any order.
        scale = decorrelation_days(self._day, np.sign(values - np.median(values)))
        longest = max(1, min(round(scale), days_with_pairs // _WANTED_BLOCKS, _MAX_BLOCK_DAYS))
        day = np.arange(self._per_day.size)
        length = next(n for n in range(longest, 0, -1) if are_enough(np.bincount(day // n, self._per_day)))
        seconds = self._time.astype("datetime64[s]").view(np.int64) - self._first_day * _SECONDS_PER_DAY
        part = seconds * _PARTS // (length * _SECONDS_PER_DAY) % _PARTS
        return self._blocks(day // length, part, length)

    def _blocks(self, number_of_day: np.ndarray, part: np.ndarray, days: int | None = None) -> TimeBlocks:
        numbers = np.unique(number_of_day[self._per_day > 0])
        first_part = (_PARTS * np.searchsorted(numbers, number_of_day)).astype(np.int32)[self._day]
        parts = Blocks.numbered(first_part + part, _PARTS * numbers.size)
        if np.count_nonzero(parts.sizes) < 1.5 * numbers.size:
            # The pairs of a block mostly share one time, so only their platforms can divide it.
            parts = Blocks.numbered(first_part + self._platform % _PARTS, _PARTS * numbers.size)
        return TimeBlocks(numbers, parts, days)
