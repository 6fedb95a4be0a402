"""Writers of three providers' satellite layouts. Times are days since 1970, and NaN is missing."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from reportgen.demo.netcdf import Variable, axes, write_netcdf
from reportgen.demo.ocean import days_since_1970
from reportgen.demo.record import middle, since, stamp

_COMPACT = "%Y%m%dT%H%M%S"


@dataclass(frozen=True)
class SmosPixels:
    day: np.ndarray
    lat: np.ndarray
    lon: np.ndarray
    sss: np.ndarray
    sst: np.ndarray
    measurements: np.ndarray  # alias-free, which fall off toward the edge of the swath
    control_flags: np.ndarray
    science_flags: np.ndarray
    uncertainty: np.ndarray | None = None


def write_smos_l2(folder: Path, pixels: SmosPixels) -> Path:
    """Write a SMOS Level 2 OSUDP file of version 700, which is a list of points."""
    start, stop = pixels.day.min(), pixels.day.max()
    path = folder / f"SM_TEST_MIR_OSUDP2_{stamp(start, _COMPACT)}_{stamp(stop, _COMPACT)}_700_001_1.nc"

    def number(values: np.ndarray, units: str) -> Variable:
        return Variable("n_grid_points", "f4", values, fill=-999, units=units)

    variables = {
        "Latitude": number(pixels.lat, "deg"),
        "Longitude": number(pixels.lon, "deg"),
        "Mean_acq_time": number(since("2000-01-01", pixels.day), "dd"),
        "SSS_corr": number(pixels.sss, "psu"),
        "SST": number(pixels.sst, "°C"),
        "Dg_af_fov": Variable("n_grid_points", "u2", pixels.measurements, fill=0),
        "Control_Flags_corr": Variable("n_grid_points", "u4", pixels.control_flags, fill=0),
        "Science_Flags_corr": Variable("n_grid_points", "u4", pixels.science_flags, fill=0),
    }
    if pixels.uncertainty is not None:
        variables["Sigma_SSS_corr"] = number(pixels.uncertainty, "psu")
    attributes = {
        f"FH:Validity_Period:Validity_{key}": stamp(day, "UTC=%Y-%m-%dT%H:%M:%S")
        for key, day in (("Start", start), ("Stop", stop))
    }
    write_netcdf(path, variables, attributes)
    return path


def write_cci_l4(
    folder: Path,
    day: float,
    lat: np.ndarray,
    lon: np.ndarray,
    sss: np.ndarray,
    flags: dict[str, np.ndarray],
    uncertainty: np.ndarray | None = None,
) -> Path:
    """Write a CCI Level 4 30-day map centred on `day`. `flags` holds sss_qc, lsc_qc and isc_qc: true is bad."""
    name = f"SIMULATED-SEASURFACESALINITY-L4-SSS-MERGED_OI_Monthly_CENTRED_15Day-{stamp(day, '%Y%m%d')}.nc"
    variables = {
        "time": Variable(
            "time", "f4", [day], standard_name="time", units="days since 1970-01-01 00:00:00 UTC"
        ),
        **axes(lat, lon),
        "sss": Variable("time lat lon", "f4", sss[None], fill=np.nan, units="0.001"),
        **{key: Variable("time lat lon", "i1", bad[None]) for key, bad in flags.items()},
    }
    if uncertainty is not None:
        variables["sss_random_error"] = Variable(
            "time lat lon", "f4", uncertainty[None], fill=np.nan, units="0.001"
        )
    write_netcdf(folder / name, variables, {"time_coverage_duration": "P1M"})
    return folder / name


def write_smap_rss_l3(
    folder: Path,
    month: np.datetime64,
    lat: np.ndarray,
    lon: np.ndarray,
    sss: np.ndarray,
    sst: np.ndarray,
    uncertainty: np.ndarray | None = None,
) -> Path:
    """Write a SMAP RSS Level 3 monthly map, with longitudes from 0 to 360 and no time axis on the data."""
    path = folder / f"SIMULATED_smap_SSS_L3_monthly_{stamp(middle(month), '%Y_%m')}_FNL_v06.0.nc"
    start, end = since("2000-01-01", days_since_1970([month, month + 1])) * 86_400
    variables = {
        "time": Variable(
            "time",
            "f8",
            [(start + end) / 2],
            standard_name="time",
            units="seconds since 2000-01-01T00:00:00Z",
        ),
        **axes(lat, lon),
        "sss_smap": Variable("lat lon", "f4", sss, fill=-9999, units="1e-3"),
        "surtep": Variable("lat lon", "f4", sst + 273.15, fill=-9999, units="Kelvin"),
    }
    if uncertainty is not None:
        variables["sss_smap_unc"] = Variable("lat lon", "f4", uncertainty, fill=-9999, units="1e-3")
    write_netcdf(
        path, variables, {"start_time_of_product_interval": start, "end_time_of_product_interval": end}
    )
    return path
