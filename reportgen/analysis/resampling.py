"""Bootstrap replicates of the statistics, from blocks of rows summarised once.

A replicate is a weighted sum of the blocks' moments or histograms, so its cost does not grow with the rows.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from reportgen.analysis.statistics import MAD_PER_STD

_SEED = 20_210_701
_BINS = 64
_LEAST_SPREAD = 1e-9
_CHUNK = 1 << 16  # rows at a time, so that temporary arrays stay in the processor's cache


@dataclass(frozen=True)
class Blocks:
    """A division of the rows into blocks that are drawn whole."""

    of_row: np.ndarray
    sizes: np.ndarray
    distinct: int  # this and the size of the largest are from before pooling
    largest: int

    @classmethod
    def by(cls, codes: np.ndarray, at_most: int) -> "Blocks":
        """Make a block for each integer code, and pool the blocks at random when there are too many.

        Pooling leaves the expected variance as it is. Only the order of the codes matters.
        """
        lowest = int(codes.min())
        if int(codes.max()) - lowest > 16 * codes.size + _CHUNK:
            codes, lowest = np.unique(codes, return_inverse=True)[1], 0
        codes = np.subtract(codes, lowest, dtype=np.intp)
        counts = np.bincount(codes)
        present = np.flatnonzero(counts > 0)
        pool = _pools(present.size, at_most)
        block = np.zeros(counts.size, np.int16)
        block[present] = pool
        return cls(block[codes], np.bincount(pool, counts[present]), present.size, int(counts.max()))

    @classmethod
    def numbered(cls, of_row: np.ndarray, count: int) -> "Blocks":
        """Take `count` blocks that are already numbered from 0. Some may be empty."""
        sizes = np.bincount(of_row, minlength=count)
        return cls(of_row, sizes.astype(np.float64), int(np.count_nonzero(sizes)), int(sizes.max()))


def effective_count(sizes: np.ndarray) -> float:
    """Return how many blocks of equal size would be worth as much as these."""
    return float(sizes.sum() ** 2 / (sizes**2).sum())


def _pools(count: int, at_most: int) -> np.ndarray:
    if count <= at_most:
        return np.arange(count)
    return np.random.default_rng(_SEED).permutation(count) % at_most


@lru_cache(maxsize=128)
def draws(count: int, replicates: int) -> np.ndarray:
    """Count how often each block (columns) is drawn in each replicate (rows)."""
    picks = np.random.default_rng(_SEED).integers(count, size=(replicates, count))
    picks += count * np.arange(replicates)[:, None]
    return np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape).astype(np.float32)


def evenly_at_random(size: int, count: int) -> np.ndarray:
    """Draw an index from each of `count` equal stretches. A fixed step could miss interleaved platforms."""
    edges = np.arange(count + 1) * size // count
    return np.random.default_rng(_SEED).integers(edges[:-1], edges[1:])


def _chunks(size: int) -> Iterator[slice]:
    return (slice(start, start + _CHUNK) for start in range(0, size, _CHUNK))


def moment_sums(values: np.ndarray, centre: float, divisions: Sequence[Blocks]) -> list[np.ndarray]:
    """Sum 1, the deviations from `centre` and their squares (columns) in each block (rows) of each division."""
    reach = max(float(values.max()) - centre, centre - float(values.min()))
    sums = [np.outer(blocks.sizes, [1.0, 0, 0]) for blocks in divisions]
    for rows in _chunks(values.size):
        deviations = values[rows].astype(np.float64) - centre
        for power in (1, 2):
            terms = _summable(deviations**power, values.size * reach**power)
            for blocks, total in zip(divisions, sums, strict=True):
                total[:, power] += np.bincount(blocks.of_row[rows], terms, blocks.sizes.size)
    return sums


def mean_and_std(sums: np.ndarray, centre: float) -> np.ndarray:
    """Compute the mean and the Std from moment sums, which lie along the last axis."""
    count, first, second = np.moveaxis(sums, -1, 0)
    variance = np.maximum(second - first**2 / count, 0) / (count - 1)
    return np.array([centre + first / count, np.sqrt(variance)])


def moment_replicates(sums: Sequence[np.ndarray], centre: float, replicates: int) -> np.ndarray:
    """Draw replicates of the mean and of the Std, each with one row for each division."""
    return mean_and_std(np.array([draws(len(total), replicates) @ total for total in sums]), centre)


def moment_scores(sums: np.ndarray) -> np.ndarray:
    """Sum, in each block, the rows' first-order effects on the mean and on the variance."""
    count, first, second = sums.T
    mean = first.sum() / count.sum()
    return np.array([first, second - 2 * mean * first + mean**2 * count])


def _summable(terms: np.ndarray, largest_sum: float) -> np.ndarray:
    """Round the terms just enough that their sums are exact, and so the same in any order."""
    anchor = np.ldexp(3.0, np.frexp(largest_sum)[1])
    return (terms + anchor) - anchor


def cumulative_counts(
    values: np.ndarray, centre: float, spread: float, divisions: Sequence[Blocks]
) -> list[np.ndarray]:
    """Count the values below each bin's upper edge (columns) in each block (rows) of each division.

    `centre` and `spread`, the median and Std* of all the values, place the bins.
    """
    scale = max(spread, _LEAST_SPREAD)
    histograms = [np.zeros(blocks.sizes.size * _BINS, np.intp) for blocks in divisions]
    for rows in _chunks(values.size):
        bins = np.minimum(_position((values[rows] - centre) / scale).astype(np.int32), _BINS - 1)
        for blocks, histogram in zip(divisions, histograms, strict=True):
            cells = np.multiply(blocks.of_row[rows], _BINS, dtype=np.int32) + bins
            histogram += np.bincount(cells, minlength=histogram.size)
    return [histogram.reshape(-1, _BINS).cumsum(axis=1) for histogram in histograms]


def quantile_replicates(
    counts: Sequence[np.ndarray], centre: float, spread: float, replicates: int
) -> np.ndarray:
    """Draw replicates of the median and of the median absolute deviation, each with a row for each division."""
    scale = max(spread, _LEAST_SPREAD)
    below = np.zeros((len(counts), replicates, _BINS + 1), np.float32)
    for of_blocks, drawn in zip(counts, below, strict=True):
        drawn[:, 1:] = draws(len(of_blocks), replicates) @ of_blocks.astype(np.float32)
    median, deviation = _Distributions(below.reshape(-1, _BINS + 1)).median_and_deviation()
    return np.array([centre + scale * median, scale * deviation]).reshape(2, -1, replicates)


def quantile_scores(counts: np.ndarray, spread: float) -> np.ndarray:
    """Sum, in each block, the rows' first-order effects on the median and on Std*, up to a constant factor.

    A row counts by its side of the median, and by whether it lies outside the middle half.
    """
    low, middle, high = np.rint(_position(np.array([-MAD_PER_STD, 0, MAD_PER_STD]))).astype(int) - 1
    half = counts[:, -1] / 2
    return spread * np.array([half - counts[:, middle], half - (counts[:, high] - counts[:, low])])


def _position(value: np.ndarray) -> np.ndarray:
    """Map all numbers onto 0 to _BINS, so that bins are fine near zero and hold similar shares."""
    return (value / (1 + np.abs(value)) + 1) * (_BINS / 2)


def _value(position: np.ndarray) -> np.ndarray:
    squeezed = position * (2 / _BINS) - 1
    return squeezed / np.maximum(1 - np.abs(squeezed), 1e-6)


class _Distributions:
    """Many distributions at once, each a row of counts below the bins' edges, linear in between."""

    def __init__(self, below: np.ndarray) -> None:
        self._below = below
        self._flat = below.ravel()
        self._starts = np.arange(len(below)) * (_BINS + 1)
        self._total = below[:, -1]

    def quantile(self, share: float) -> np.ndarray:
        count = share * self._total
        edge = np.argmax(self._below >= count[:, None], axis=1)
        low, high = self._flat[self._starts + edge - 1], self._flat[self._starts + edge]
        return _value(edge - (high - count) / (high - low))

    def share_below(self, value: np.ndarray) -> np.ndarray:
        position = _position(value)
        edge = position.astype(np.intp)
        low, high = self._flat[self._starts + edge], self._flat[self._starts + edge + 1]
        return (low + (high - low) * (position - edge)) / self._total

    def median_and_deviation(self) -> tuple[np.ndarray, np.ndarray]:
        median = self.quantile(0.5)

        def excess(deviation: np.ndarray) -> np.ndarray:
            return self.share_below(median + deviation) - self.share_below(median - deviation) - 0.5

        # The deviation lies between the distances to the two quartiles.
        left, right = median - self.quantile(0.25), self.quantile(0.75) - median
        low, width = np.minimum(left, right), np.abs(left - right)
        for _ in range(6):
            width /= 2
            low += width * (excess(low + width) < 0)
        return median, low + width / 2
