from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from reportgen.analysis.statistics import Statistics, statistics
from tests.analysis.brute_force import expected_statistics


def test_published_row_of_two_pairs():
    """Row C8c of Pi-MEP's report on OISSS and Argo in the Arctic."""
    reference = np.array([31.0, 34.0])
    row = statistics(reference + np.array([-0.761, 1.501]), reference)
    assert [round(value, 2) for value in astuple(row)] == [2, 0.37, 0.37, 1.60, 1.19, 1.13, 1.0, 1.69]


def test_no_pairs():
    assert statistics(np.array([]), np.array([])) == Statistics()


def test_one_pair_has_no_std_or_correlation():
    row = statistics(np.array([35.5]), np.array([35.0]))
    assert astuple(row) == pytest.approx((1, 0.5, 0.5, np.nan, 0.5, 0, np.nan, 0), nan_ok=True)


@pytest.mark.parametrize("swapped", [False, True])
def test_constant_side_has_no_correlation(swapped):
    sides = np.full(1000, 35.1), np.linspace(34, 36, 1000)
    assert np.isnan(statistics(*(sides[::-1] if swapped else sides)).r2)


def test_missing_values_are_left_out():
    row = statistics(np.array([35, np.nan, 36, 37]), np.array([34, 34, np.nan, 35]))
    assert (row.n, row.mean) == (2, 1.5)


def test_float32_input_is_summed_in_float64():
    rng = np.random.default_rng(0)
    reference = rng.normal(35, 0.001, 500_000).astype(np.float32)
    satellite = reference + rng.normal(1, 0.001, reference.size).astype(np.float32)
    fit = stats.linregress(reference.astype(float), satellite.astype(float))
    assert statistics(satellite, reference).r2 == pytest.approx(fit.rvalue**2, rel=1e-10)


@given(st.lists(st.tuples(st.integers(0, 50_000), st.integers(0, 50_000)), min_size=1, max_size=30))
def test_equal_to_numpy_and_scipy(pairs):
    satellite, reference = (np.array(pairs) / 1000).astype(np.float32).T
    before = satellite.copy()
    assert astuple(statistics(satellite, reference)) == expected_statistics(satellite, reference)
    assert (satellite == before).all()
