"""Simulated ΔSSS whose true statistics are known, to measure how often intervals hold them."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter
from scipy.stats import norm

BIAS = 0.1
_START = np.datetime64("2012-01")


def autoregressive(rng: np.random.Generator, size: int, std: float, correlation: float) -> np.ndarray:
    """Draw a stationary first-order autoregressive series."""
    shocks = rng.normal(0, std, size)
    shocks[1:] *= np.sqrt(1 - correlation**2)
    return lfilter([1], [1, -correlation], shocks)


def true_statistics(*stds: float) -> dict[str, float]:
    """Return the statistics of BIAS plus independent Gaussian errors with these Stds."""
    std = float(np.linalg.norm(stds))
    return {"median": BIAS, "mean": BIAS, "std": std, "robust_std": std * norm.ppf(0.75) / 0.67}


@dataclass(frozen=True)
class Fleet:
    """Platforms that sample for months or years."""

    platforms: int
    months: int
    per_month: int = 30  # samples of a typical platform
    offset: float = 0.1  # Std of the platforms' lasting offsets
    monthly: float = 0.1  # Std of the bias that a month's samples share
    noise: float = 0.2
    autocorrelation: float = 0.9  # of the noise, from one sample of a track to the next
    imbalance: float = 0.0  # Std of the logarithm of the platforms' sampling rates
    lifetime: int = 0  # months at sea; 0 for all of them
    monthly_correlation: float = 0.0  # of the bias, from one month to the next
    gaps: int = 0  # months without samples, chosen at random

    @property
    def truth(self) -> dict[str, float]:
        return true_statistics(self.offset, self.monthly, self.noise)

    def sample(self, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Draw the platform code and the time of each sample, track after track."""
        rates = np.ceil(self.per_month * rng.lognormal(0, self.imbalance, (self.platforms, 1))).astype(int)
        counts = np.repeat(rates, self.months, axis=1)
        if self.lifetime:
            launch = rng.integers(self.months, size=(self.platforms, 1))
            counts *= (np.arange(self.months) - launch) % self.months < self.lifetime
        counts[:, rng.permutation(self.months)[: self.gaps]] = 0
        platform, month = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), self.months)
        starts = (_START + np.arange(self.months)).astype("datetime64[s]")
        time = starts[month] + rng.integers(28 * 86_400, size=month.size)
        return platform.astype(np.int32), time[np.lexsort((time, platform))]

    def errors(self, rng: np.random.Generator, platform: np.ndarray, time: np.ndarray) -> np.ndarray:
        month = (time.astype("datetime64[M]") - _START).astype(int)
        return (
            BIAS
            + rng.normal(0, self.offset, self.platforms)[platform]
            + autoregressive(rng, self.months, self.monthly, self.monthly_correlation)[month]
            + autoregressive(rng, platform.size, self.noise, self.autocorrelation)
        )

    def simulate(self, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Draw the arguments of `bootstrap`."""
        platform, time = self.sample(rng)
        return self.errors(rng, platform, time), platform, time


@dataclass(frozen=True)
class Campaign:
    """Platforms that sample every hour for some weeks. They share an error that varies over days."""

    platforms: int
    days: int
    decay_days: float  # the time in which the autocorrelation of the shared error falls to 1/e
    shared: float = 0.15
    noise: float = 0.15
    offset: float = 0.0  # Std of the platforms' lasting offsets
    map_days: int = 0  # if set, the shared error is that of daily maps, each a running mean of so many days

    @property
    def truth(self) -> dict[str, float]:
        return true_statistics(self.shared, self.noise, self.offset)

    def sample(self, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Draw the platform code and the time of each sample."""
        platform, hour = np.divmod(np.arange(self.platforms * self.days * 24), self.days * 24)
        return platform, _START.astype("datetime64[h]") + rng.integers(365 * 24) + hour

    def errors(self, rng: np.random.Generator, platform: np.ndarray, time: np.ndarray) -> np.ndarray:
        hour = (time - time.min()).astype(int)
        if self.map_days:
            daily = rng.normal(0, self.shared / np.sqrt(self.map_days), self.days + self.map_days)
            shared = np.convolve(daily, np.ones(self.map_days), "valid")[hour // 24]
        else:
            correlation = np.exp(-1 / (24 * self.decay_days)) if self.decay_days else 0.0
            shared = autoregressive(rng, 24 * self.days, self.shared, correlation)[hour]
        offsets = rng.normal(0, self.offset, self.platforms)[platform]
        return BIAS + shared + offsets + rng.normal(0, self.noise, hour.size)

    def simulate(self, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Draw the arguments of `bootstrap`."""
        platform, time = self.sample(rng)
        return self.errors(rng, platform, time), platform, time
