import numpy as np
import pytest

from reportgen.analysis import autocorrelation
from reportgen.analysis.autocorrelation import CENTRE_PRIOR, AutoregressiveModel, decorrelation_days


def test_the_factor_equals_that_of_full_covariance_matrices_despite_gaps_and_uneven_blocks():
    rng = np.random.default_rng(1)
    numbers = np.sort(rng.permutation(30)[:20])
    sizes = rng.integers(1, 50, numbers.size).astype(float)
    means = np.sin(numbers / 4) + rng.normal(0, 0.3, numbers.size)
    shares, ones = sizes / sizes.sum(), np.ones(numbers.size)
    centring = np.eye(numbers.size) - shares
    weights, log_factors = [], []
    for correlation, prior in zip(autocorrelation._CORRELATIONS, CENTRE_PRIOR, strict=True):
        for ratio in autocorrelation._BIAS_RATIOS:
            covariance = ratio * correlation ** abs(numbers[:, None] - numbers) + np.diag(
                sizes.mean() / sizes
            )
            inverse = np.linalg.inv(covariance)
            residuals = means - ones @ inverse @ means / inverse.sum()
            squares = residuals @ inverse @ residuals
            weights.append(prior / np.sqrt(np.linalg.det(covariance) * inverse.sum() * squares**19))
            found = shares**2 @ np.diag(centring @ covariance @ centring.T) / (1 - shares @ shares)
            log_factors.append(np.log(max(shares @ covariance @ shares / found, 1)))
    inflation = AutoregressiveModel(numbers, sizes[:, None]).inflation((sizes * means)[:, None], CENTRE_PRIOR)
    assert inflation.factor == pytest.approx(np.exp(np.average(log_factors, weights=weights)))
    assert inflation.factor > 2


def test_a_running_mean_decorrelates_in_its_own_length():
    values = np.convolve(np.random.default_rng(2).normal(size=20_000), np.ones(8), "valid")
    assert decorrelation_days(np.arange(values.size), values) == pytest.approx(8, rel=0.1)
