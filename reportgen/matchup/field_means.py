"""How an averaged swath combines the values that its pixels carry. Each kind of field has its own rule."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

_NO_DIRECTION = 1e-6  # the length of a mean unit vector whose angles cancel


class FieldMean(Protocol):
    def add(self, sample: np.ndarray, values: np.ndarray) -> None:
        """Take float64 values, none of them missing, each with the index of its sample."""

    def result(self) -> np.ndarray:
        """Return one value for each sample, and NaN where there is none."""


class _Quantity:
    """The arithmetic mean. Sums in float64 keep the order of the files from showing in a float32 result."""

    def __init__(self, count: int) -> None:
        self._sums, self._counts = np.zeros(count), np.zeros(count, dtype=np.int64)

    def add(self, sample: np.ndarray, values: np.ndarray) -> None:
        np.add.at(self._sums, sample, values)
        np.add.at(self._counts, sample, 1)

    def result(self) -> np.ndarray:
        return self._sums / np.where(self._counts, self._counts, np.nan)


class _Angle:
    """The circular mean in degrees: from 0 to 360, or from -180 to 180 where one of the angles is negative."""

    def __init__(self, count: int) -> None:
        self._sine, self._cosine = _Quantity(count), _Quantity(count)
        self._is_signed = np.zeros(count, dtype=bool)

    def add(self, sample: np.ndarray, values: np.ndarray) -> None:
        for mean, part in ((self._sine, np.sin), (self._cosine, np.cos)):
            mean.add(sample, np.rint(part(np.radians(values)) * 2.0**30) / 2.0**30)  # so that sums are exact
        self._is_signed[sample[values < 0]] = True

    def result(self) -> np.ndarray:
        sine, cosine = self._sine.result(), self._cosine.result()
        angle = np.degrees(np.arctan2(sine, cosine)).round(4)
        angle = np.where(self._is_signed, angle, angle % 360)
        return np.where(np.hypot(sine, cosine) > _NO_DIRECTION, angle, np.nan)


class _Category:
    """The value that all the pixels share, and none where they differ."""

    def __init__(self, count: int) -> None:
        self._lowest, self._highest = np.full(count, np.inf), np.full(count, -np.inf)

    def add(self, sample: np.ndarray, values: np.ndarray) -> None:
        np.minimum.at(self._lowest, sample, values)
        np.maximum.at(self._highest, sample, values)

    def result(self) -> np.ndarray:
        return np.where(self._lowest == self._highest, self._lowest, np.nan)


class _Flags:
    """Every bit that is set in any of the pixels."""

    def __init__(self, count: int) -> None:
        self._words, self._is_known = np.zeros(count, dtype=np.uint64), np.zeros(count, dtype=bool)

    def add(self, sample: np.ndarray, values: np.ndarray) -> None:
        np.bitwise_or.at(self._words, sample, values.astype(np.uint64))
        self._is_known[sample] = True

    def result(self) -> np.ndarray:
        return np.where(self._is_known, self._words, np.nan)


def field_mean(kind: str, count: int) -> FieldMean:
    """Start the means of a field of this `kind`, for `count` samples."""
    kinds: dict[str, Callable[[int], FieldMean]] = {
        "quantity": _Quantity,
        "angle": _Angle,
        "category": _Category,
        "flags": _Flags,
    }
    return kinds[kind](count)
