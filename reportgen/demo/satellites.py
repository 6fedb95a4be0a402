"""Three simulated satellite products, whose errors are known."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from reportgen.demo.netcdf import rounded
from reportgen.demo.ocean import Grid, Places, days_since_1970
from reportgen.demo.record import Record, middle, steps
from reportgen.demo.satellite_layouts import SmosPixels, write_cci_l4, write_smap_rss_l3, write_smos_l2
from reportgen.geo.coast import distance_to_coast


@dataclass(frozen=True)
class Errors:
    """The errors that are added to the true salinity, and what the files state about them."""

    bias: float  # at the middle of the record
    noise: float  # Std of an error that is independent from one value to the next
    drift: float = 0.0  # per year
    stated_share: float = 1.0  # the uncertainty that the files state, over the true noise


MERGED_ERRORS = Errors(bias=0.05, noise=0.15)
MONTHLY_ERRORS = Errors(bias=-0.12, noise=0.25, drift=0.04, stated_share=0.5)
SWATH_ERRORS = Errors(bias=0.10, noise=0.45)  # in warm open water without rain
FLAGGED_ERROR = -4.0

COMPOSITE_RESOLUTION_KM = 80  # half of it reaches the corners of a cell
SWATH_RESOLUTION_KM = 40

_COMPOSITE_STEP = 0.5
_PIXEL_STEP = 0.25
_ORBIT_DAYS = 100.1 / 1440
_HALF_SWATH_KM = 600
_SKIN_FRESHENING = 0.2  # per mm/h
_ECMWF, _CHI2_P, _SUNGLINT, _SUSPECT_RFI = 1 << 17, 1 << 4, 1 << 6, 1 << 26
_OFFSHORE, _ICE, _MODERATE_WIND = 1 << 0, 1 << 4, 1 << 8


def write_merged(folder: Path, record: Record) -> None:
    """Write 30-day maps on the 1st and 15th of each month. Flagged nodes are wrong."""
    rng, grid = np.random.default_rng(1), Grid(_COMPOSITE_STEP)
    near_land = distance_to_coast(grid.lat, grid.lon) < 30
    for day in np.add.outer(days_since_1970(record.months), [0, 14]).ravel():
        ice = grid.ice(day)
        failed = (rng.random(ice.shape) < 0.01) & grid.sea
        sss = _composite(grid, day, MERGED_ERRORS, record, rng) + FLAGGED_ERROR * (failed | near_land)
        flags = {"sss_qc": failed, "lsc_qc": near_land, "isc_qc": ice > 0}
        write_cci_l4(folder, day, grid.lat_axis, grid.lon_axis, sss, flags, _stated(sss, MERGED_ERRORS))


def write_monthly(folder: Path, record: Record) -> None:
    rng, grid = np.random.default_rng(2), Grid(_COMPOSITE_STEP, west=0)
    for month in record.months:
        sss = _composite(grid, middle(month), MONTHLY_ERRORS, record, rng)
        sst = np.where(grid.sea, rounded(grid.temperature(middle(month)), 3), np.nan)
        write_smap_rss_l3(folder, month, grid.lat_axis, grid.lon_axis, sss, sst, _stated(sss, MONTHLY_ERRORS))


def _stated(sss: np.ndarray, errors: Errors) -> np.ndarray:
    """Make the map of the uncertainty that a composite states."""
    return np.where(np.isnan(sss), np.nan, errors.stated_share * errors.noise)


def _composite(
    grid: Grid, day: float, errors: Errors, record: Record, rng: np.random.Generator
) -> np.ndarray:
    error = errors.noise * rng.standard_normal(grid.lat.shape, dtype=np.float32)
    error += errors.bias + errors.drift * record.years_from_middle(day)
    return np.where(grid.sea & (grid.ice(day) < 0.15), rounded(grid.salinity(day) + error, 7), np.nan)


def write_swaths(folder: Path, record: Record, day: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> None:
    """Write a file a day. Whole orbits would take gigabytes, so it has only the pixels round the given samples."""
    rng = np.random.default_rng(3)
    recent = day > steps(record.recent_months[0])[0] - 1
    passes = _passes(day[recent], lat[recent], lon[recent])
    passes = np.take(passes, np.argsort(passes[0]), axis=1)
    for start in np.concatenate([steps(month) for month in record.recent_months]):
        today = passes[:, slice(*np.searchsorted(passes[0], [start, start + 1]))]
        write_smos_l2(folder, _retrieved(np.unique(today, axis=1), rng))


def _passes(day: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """Compute rows of time, latitude, longitude and km from the track, for a dawn and dusk orbit."""
    north, east, later = (shift.reshape(-1, 1) for shift in np.mgrid[0:2, 0:2, -1:2])
    lat = (np.floor(lat / _PIXEL_STEP) + north) * _PIXEL_STEP
    lon = ((np.floor(lon / _PIXEL_STEP) + east) * _PIXEL_STEP + 180) % 360 - 180
    half_day = np.floor(2 * (day + lon / 360)) + later
    overhead = half_day / 2 + 0.25 - lon / 360  # 06:00 or 18:00 local time
    crossing = np.round(overhead / _ORBIT_DAYS) * _ORBIT_DAYS
    across_km = (overhead - crossing) * 40_030 * np.cos(np.radians(lat))
    time = crossing + np.where(half_day % 2, -1, 1) * lat / 360 * _ORBIT_DAYS
    return np.stack([time, lat, lon, across_km])[:, np.abs(across_km) < _HALF_SWATH_KM]


def _retrieved(passes: np.ndarray, rng: np.random.Generator) -> SmosPixels:
    day, lat, lon, across_km = passes
    places = Places(lat, lon)
    sst, wind, coast = places.temperature(day), places.wind(day), distance_to_coast(lat, lon)
    # As for a real radiometer, cold water is noisier and land nearby looks fresh.
    noise_std = SWATH_ERRORS.noise * np.interp(sst, [0, 15], [2.2, 1])
    noise = noise_std * rng.standard_normal(day.size)
    bias = SWATH_ERRORS.bias - np.interp(coast, [0, 800], [0.6, 0])
    measurements = np.rint(np.interp(np.abs(across_km), [300, _HALF_SWATH_KM], [220, 110]))
    faults = rng.choice([0, _CHI2_P, _SUNGLINT, _SUSPECT_RFI], day.size, p=[0.88, 0.04, 0.03, 0.05])
    science = _OFFSHORE * (coast > 40) + _ICE * (places.ice(day) > 0)
    science += _MODERATE_WIND * ((wind >= 3) & (wind <= 12))
    flagged = (faults != 0) | (science != _OFFSHORE + _MODERATE_WIND) | (measurements <= 130)
    sss = places.measured_salinity(day, _SKIN_FRESHENING) + bias + noise + FLAGGED_ERROR * flagged
    sss = np.where(places.sea, rounded(sss, 8), np.nan)
    stated = np.where(places.sea, rounded(SWATH_ERRORS.stated_share * noise_std, 8), np.nan)
    return SmosPixels(day, lat, lon, sss, rounded(sst, 5), measurements, _ECMWF + faults, science, stated)
