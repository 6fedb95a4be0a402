"""How much an autocorrelated bias adds to the variance that resampling blocks of time finds.

The model is a constant, a bias for each block that is first-order autoregressive, and noise whose variance
falls with the number of pairs. The scatter between the parts of each block measures the noise. A few years
cannot fix the autocorrelation, so the model is fitted over a grid of it and of the size of the bias, and the
fits are averaged by their restricted likelihood. The equations are in docs/uncertainty.md.
"""

from typing import NamedTuple

import numpy as np
import scipy

_CORRELATIONS = np.array([0.0, 0.2, 0.4, 0.55, 0.7, 0.8, 0.87, 0.92])
# Their prior weights were chosen by simulation, to keep the coverage near 95 % from 0 up to 0.8.
CENTRE_PRIOR = np.array([12, 0.75, 0.75, 1, 1, 1.25, 1.25, 1])
# A spread depends on the square of the bias, whose autocorrelation is only the square of the bias's own.
SPREAD_PRIOR = np.array([16, 1.5, 1.5, 1, 0.75, 0.25, 0.1, 0.05])
_BIAS_RATIOS = 2.0 ** np.arange(-3, 15)  # variance of the bias, over that of the noise in an average block


class Inflation(NamedTuple):
    """What the model says of the variance that resampling finds."""

    factor: float = 1.0  # by which the true variance is larger
    log_variance: float = 0.0  # of that factor's logarithm
    bias_share: float = 1.0  # the part of the blocks' variance that is bias and not noise


class AutoregressiveModel:
    """The model for one record, which any number of series can then be fitted to.

    `numbers` are the rising numbers of the blocks, with gaps where there are no pairs. `counts` has the
    pairs in each block (rows) and each part of it (columns).
    """

    def __init__(self, numbers: np.ndarray, counts: np.ndarray) -> None:
        self._counts = counts
        self._sizes = counts.sum(axis=1)
        self._precision = self._sizes / self._sizes.mean()  # of the noise

        # The inverse of an autoregressive correlation matrix is tridiagonal, even with gaps. So all the
        # models of the grid, laid end to end, are one tridiagonal system.
        steps = _CORRELATIONS[:, None] ** np.diff(numbers)
        gains = 1 / (1 - steps**2)
        diagonal = np.pad(gains, ((0, 0), (1, 0)), constant_values=1) + np.pad(gains - 1, ((0, 0), (0, 1)))
        beside = np.pad(-steps * gains, ((0, 0), (0, 1)))
        ratios = _BIAS_RATIOS[:, None, None]
        pivots, multipliers, _ = scipy.linalg.lapack.dpttrf(
            (diagonal / ratios + self._precision).ravel(), (beside / ratios).ravel()[:-1]
        )
        self._factorised = pivots, multipliers
        self._log_determinant = (
            np.log(pivots.reshape(_BIAS_RATIOS.size, _CORRELATIONS.size, -1)).sum(axis=2)
            + numbers.size * np.log(_BIAS_RATIOS)[:, None]
            - np.log(gains).sum(axis=1)
        )
        self._level_weights = self._solve(np.ones(numbers.size))
        self._log_factors = np.log(self._factors(numbers))

    def inflation(self, totals: np.ndarray, prior: np.ndarray) -> Inflation:
        """Estimate the factor for a statistic, from the sum of its scores in each part of each block."""
        means = totals.sum(axis=1) / self._sizes
        within, within_freedom = self._scatter_within(totals, means)
        means = means - means.mean()
        level_precision = self._level_weights.sum(axis=2)
        between = (self._solve(means) * means).sum(axis=2)
        between -= (self._level_weights * means).sum(axis=2) ** 2 / level_precision
        if not (between > 0).all():  # the blocks are all alike
            return Inflation()
        freedom = means.size - 1 + within_freedom
        deviance = self._log_determinant + np.log(level_precision) + freedom * np.log(between + within)
        weights = prior * np.exp((deviance.min() - deviance) / 2)
        weights /= weights.sum()
        log_factor = (weights * self._log_factors).sum()
        log_variance = (weights * (self._log_factors - log_factor) ** 2).sum()
        bias_share = (weights.sum(axis=1) * _BIAS_RATIOS / (1 + _BIAS_RATIOS)).sum()
        return Inflation(float(np.exp(log_factor)), float(log_variance), float(bias_share))

    def _solve(self, values: np.ndarray) -> np.ndarray:
        """Multiply the blocks' values by the inverse of each model's covariance matrix."""
        tiled = np.tile(self._precision * values, self._log_determinant.size)
        bias = scipy.linalg.lapack.dpttrs(*self._factorised, tiled)[0]
        return self._precision * (values - bias.reshape(*self._log_determinant.shape, -1))

    def _scatter_within(self, totals: np.ndarray, means: np.ndarray) -> tuple[float, int]:
        """Sum the squares between the parts of each block, less what a part has in all blocks alike."""
        divided = np.count_nonzero(self._counts, axis=1) > 1
        counts = self._counts[divided]
        residuals = totals[divided] - counts * means[divided, None]
        lasting = residuals.sum(axis=0) / np.maximum(counts.sum(axis=0), 1)
        squares = ((residuals - counts * lasting) ** 2 / np.maximum(counts, 1)).sum()
        freedom = np.count_nonzero(counts) - len(counts) - (np.count_nonzero(counts.any(axis=0)) - 1)
        if not divided.any() or freedom < 1 or squares < 1e-12 * (self._sizes * means**2).sum():
            return 0.0, 0
        return float(squares / self._sizes.mean()), int(freedom)

    def _factors(self, numbers: np.ndarray) -> np.ndarray:
        """Divide each model's variance of the overall mean by what resampling expects to find."""
        shares = self._sizes / self._sizes.sum()
        lags = np.abs(numbers[:, None] - numbers)
        powers = _CORRELATIONS[:, None] ** np.arange(lags.max() + 1)
        correlation_with_mean = np.array([np.einsum("ij,j", row[lags], shares) for row in powers])
        ratios = _BIAS_RATIOS[:, None, None]
        with_mean = ratios * correlation_with_mean + shares / self._precision
        of_mean = (shares * with_mean).sum(axis=2)
        about_mean = ratios + 1 / self._precision - 2 * with_mean + of_mean[:, :, None]
        found = (shares**2 * about_mean).sum(axis=2) / (1 - (shares**2).sum())
        return np.maximum(of_mean / found, 1)


def decorrelation_days(day: np.ndarray, signs: np.ndarray) -> float:
    """Estimate the integral time scale, 1 + 2 Σ r(lag), of the daily means of `signs`.

    The sum stops at the first lag whose autocorrelation r is not positive. `day` starts at 0.
    """
    counts = np.bincount(day)
    present = counts > 0
    means = np.bincount(day, signs)[present] / counts[present]
    anomalies = np.zeros(counts.size)
    anomalies[present] = means - means.mean()
    variance = (anomalies**2).sum() / means.size
    scale = 1.0
    for lag in range(1, counts.size // 2):
        if pairs := np.count_nonzero(present[lag:] & present[:-lag]):
            covariance = (anomalies[lag:] * anomalies[:-lag]).sum() / pairs
            if covariance <= 0:
                break
            scale += 2 * min(covariance / variance, 1)
    return scale
