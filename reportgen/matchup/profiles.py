"""Stratification and layer depths of profiles, by TEOS-10."""

import gsw
import numpy as np
from numpy.typing import ArrayLike

from reportgen.readers.records import Profiles

REFERENCE_DEPTH_M = 10.0
COOLING = 0.2  # °C below the reference value
_LEVELS_AT_ONCE = 30_000  # so that the float64 working arrays stay in the processor's cache


def diagnose(profiles: Profiles, lat: ArrayLike, lon: ArrayLike) -> dict[str, np.ndarray]:
    """Compute `mld`, `ttd` and `blt` in metres, and `sigma0_profile` and `n2_profile` at each level.

    Levels without a temperature are passed over. N² is stored at the upper of its two levels.
    """
    count, width = profiles.pressure.shape
    results = {key: np.full(count, np.nan, np.float32) for key in ("mld", "ttd", "blt")}
    results |= {key: np.full((count, width), np.nan, np.float32) for key in ("sigma0_profile", "n2_profile")}
    if width == 0:
        return results
    lats, lons = (np.asarray(degrees, np.float64).reshape(-1, 1) for degrees in (lat, lon))
    step = max(1, _LEVELS_AT_ONCE // width)
    for first in range(0, count, step):
        rows = slice(first, first + step)
        block = Profiles(*(levels[rows].astype(np.float64) for levels in profiles))
        with np.errstate(invalid="ignore", divide="ignore"):
            for key, values in _diagnose(block, lats[rows], lons[rows]).items():
                results[key][rows] = values
    return results


def _diagnose(profiles: Profiles, lat: np.ndarray, lon: np.ndarray) -> dict[str, np.ndarray]:
    whole = np.isfinite(profiles.pressure + profiles.salinity + profiles.temperature)
    # Levels that lack a value go to the end, where they already are in most profiles.
    gaps = np.flatnonzero((whole[:, 1:] > whole[:, :-1]).any(axis=1))
    moved = gaps[:, None], np.argsort(~whole[gaps], axis=1, kind="stable")
    pressure, salinity, temperature = (np.where(whole, levels, np.nan) for levels in profiles)
    for levels in (pressure, salinity, temperature):
        levels[gaps] = levels[moved]
    depth = -gsw.z_from_p(pressure, lat)
    absolute = gsw.SA_from_SP(salinity, pressure, lon, lat)
    theta = gsw.pt0_from_t(absolute, temperature, pressure)
    conservative = gsw.CT_from_pt(absolute, theta)
    sigma0 = gsw.sigma0(absolute, conservative)

    n2 = np.full_like(sigma0, np.nan)
    between, _ = gsw.Nsquared(absolute, conservative, pressure, lat, axis=1)
    n2[:, :-1] = np.where(np.isfinite(between), between, np.nan)

    absolute10, theta10 = _at_reference(depth, absolute), _at_reference(depth, theta)
    cooled, uncooled = (
        gsw.sigma0(absolute10, gsw.CT_from_pt(absolute10, value)) for value in (theta10 - COOLING, theta10)
    )
    mld = _depth_of_rise(depth, sigma0, np.where(cooled > uncooled, cooled - uncooled, np.nan))
    ttd = _depth_of_rise(depth, -temperature, np.full(len(depth), COOLING))

    for levels in (sigma0, n2):
        levels[moved] = levels[gaps]
    return {"mld": mld, "ttd": ttd, "blt": ttd - mld, "sigma0_profile": sigma0, "n2_profile": n2}


def _at_reference(depth: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Interpolate each profile to the reference depth; NaN where it has no level on one side."""
    rows = np.arange(len(depth))
    deeper = depth > REFERENCE_DEPTH_M
    below = deeper.argmax(axis=1)
    above = below - 1
    share = (REFERENCE_DEPTH_M - depth[rows, above]) / (depth[rows, below] - depth[rows, above])
    value = values[rows, above] + share * (values[rows, below] - values[rows, above])
    return np.where(below > 0, value, np.nan)


def _depth_of_rise(depth: np.ndarray, values: np.ndarray, rise: np.ndarray) -> np.ndarray:
    """Find where, below the reference depth, the values first exceed their value there by `rise`."""
    rows = np.arange(len(depth))
    target = _at_reference(depth, values) + rise
    crossed = (depth > REFERENCE_DEPTH_M) & (values >= target[:, None])
    below = crossed.argmax(axis=1)
    above = below - 1
    share = (target - values[rows, above]) / (values[rows, below] - values[rows, above])
    crossing = depth[rows, above] + share * (depth[rows, below] - depth[rows, above])
    return np.where(crossed.any(axis=1), crossing, np.nan)
