"""Simulated Argo files with the variables of the GDAC's format 3.1, and as many attributes as real files have."""

import shutil
from collections.abc import Sequence
from pathlib import Path

import netCDF4
import numpy as np

from benchmarks import simulated

CYCLE_DAYS = 10
_FILL = 99999
_PARAMETERS = {"PRES": ("decibar", 0, 12_000), "TEMP": ("degree_Celsius", -2.5, 40), "PSAL": ("psu", 2, 41)}
_TEXTS = {
    "": "DATA_TYPE:16 FORMAT_VERSION:4 HANDBOOK_VERSION:4 REFERENCE_DATE_TIME:14 DATE_CREATION:14 DATE_UPDATE:14",
    "N_PROF": "PLATFORM_NUMBER:8 PROJECT_NAME:64 PI_NAME:64 DATA_CENTRE:2 DC_REFERENCE:32 DATA_STATE_INDICATOR:4 "
    "PLATFORM_TYPE:32 FLOAT_SERIAL_NO:32 FIRMWARE_VERSION:32 WMO_INST_TYPE:4 POSITIONING_SYSTEM:8 "
    "VERTICAL_SAMPLING_SCHEME:256",
    "N_PROF N_PARAM": "STATION_PARAMETERS:16",
    "N_PROF N_CALIB N_PARAM": "PARAMETER:16 SCIENTIFIC_CALIB_EQUATION:256 SCIENTIFIC_CALIB_COEFFICIENT:256 "
    "SCIENTIFIC_CALIB_COMMENT:256 SCIENTIFIC_CALIB_DATE:14",
    "N_HISTORY N_PROF": "HISTORY_INSTITUTION:4 HISTORY_STEP:4 HISTORY_SOFTWARE:4 HISTORY_SOFTWARE_RELEASE:4 "
    "HISTORY_REFERENCE:64 HISTORY_DATE:14 HISTORY_ACTION:4 HISTORY_PARAMETER:16 HISTORY_QCTEST:16",
}
_LETTERS = "DIRECTION DATA_MODE JULD_QC POSITION_QC PROFILE_PRES_QC PROFILE_TEMP_QC PROFILE_PSAL_QC"
_GLOBAL_ATTRIBUTES = "title institution source history references user_manual_version Conventions featureType"


def write_template(path: Path, profiles: int, levels: int, mode: str) -> Path:
    """Write the profiles of one float, each down to 2,000 dbar with a mixed layer and instrument noise."""
    rng, shape = np.random.default_rng(levels), (profiles, levels)
    pressure = 4 + 1996 * np.linspace(0, 1, levels) ** 1.5 + rng.uniform(0, 0.1, shape)
    decay = np.exp(-np.maximum(pressure - rng.uniform(20, 120, (profiles, 1)), 0) / 400)
    values = {
        "PRES": pressure.round(2),
        "TEMP": (3 + 20 * decay + rng.normal(0, 0.01, shape)).round(3),
        "PSAL": (34.6 + 0.8 * decay + rng.normal(0, 0.003, shape)).round(3),
    }
    with netCDF4.Dataset(path, "w", format="NETCDF3_CLASSIC") as file:
        _define(file, profiles, levels)
        for name, value in (("DATA_TYPE", "Argo profile"), ("VERTICAL_SAMPLING_SCHEME", "Primary sampling")):
            _set_text(file[name], value)
        for name, letter in zip(_LETTERS.split(), f"A{mode}11AAA", strict=True):
            file[name][:] = np.full(profiles, letter, "S1")
        file["CYCLE_NUMBER"][:] = np.arange(profiles)
        file["JULD"][:] = CYCLE_DAYS * np.arange(profiles)
        for name, measured in values.items():
            for form in (name,) if mode == "R" else (name, f"{name}_ADJUSTED"):
                file[form][:], file[f"{form}_QC"][:] = measured, np.full(shape, "1", "S1")
            if mode == "D":
                file[f"{name}_ADJUSTED_ERROR"][:] = 0.01
        if profiles == 1:  # the files of whole floats leave the history out
            file["HISTORY_START_PRES"][:5] = 0
    return path


def write_fleet(folder: Path, templates: Sequence[Path], count: int, days: float) -> list[Path]:
    """Copy the templates in turn. Each copy is another float, which starts at its own place within `days`."""
    folder.mkdir(parents=True)
    starts, paths = simulated.samples(count, days, -60, 60), []
    julian_days = (starts["time"] - np.datetime64("1950-01-01")) / simulated.DAY
    for index in range(count):
        paths.append(shutil.copyfile(templates[index % len(templates)], folder / f"{7_000_000 + index}.nc"))
        with netCDF4.Dataset(paths[-1], "r+") as file:
            _set_text(file["PLATFORM_NUMBER"], paths[-1].stem)
            days_since_launch = file["JULD"][:] - file["JULD"][:].min()
            file["JULD"][:] = julian_days[index] + days_since_launch
            file["LATITUDE"][:] = starts["lat"][index] + days_since_launch / 2000
            file["LONGITUDE"][:] = starts["lon"][index]
    return paths


def _set_text(variable: netCDF4.Variable, text: str) -> None:
    variable[:] = np.broadcast_to(np.array(list(text.ljust(variable.shape[-1])), "S1"), variable.shape)


def _define(file: netCDF4.Dataset, profiles: int, levels: int) -> None:
    def add(name: str, kind: str, dimensions: str, **attributes: object) -> None:
        variable = file.createVariable(
            name, kind, dimensions.split(), fill_value=b" " if kind == "S1" else _FILL
        )
        variable.setncatts({"long_name": f"Simulated {name.lower()}", **attributes})

    file.setncatts(dict.fromkeys(_GLOBAL_ATTRIBUTES.split(), "Simulated float profiles"))
    sizes = {"N_PROF": profiles, "N_PARAM": 3, "N_LEVELS": levels, "N_CALIB": 1, "N_HISTORY": None}
    for name, size in (sizes | {f"STRING{width}": width for width in (2, 4, 8, 14, 16, 32, 64, 256)}).items():
        file.createDimension(name, size)
    table = {"conventions": "Argo reference table"}
    for dimensions, texts in _TEXTS.items():
        for name, width in (text.split(":") for text in texts.split()):
            add(name, "S1", f"{dimensions} STRING{width}", **table)
    for name in _LETTERS.split():
        add(name, "S1", "N_PROF", **table)
    for name in ("CYCLE_NUMBER", "CONFIG_MISSION_NUMBER"):
        add(name, "i4", "N_PROF", **table)
    for name in ("JULD", "JULD_LOCATION"):
        add(
            name,
            "f8",
            "N_PROF",
            units="days since 1950-01-01 00:00:00 UTC",
            resolution=1e-5,
            axis="T",
            **table,
        )
    for name, units, limit in (("LATITUDE", "degree_north", 90.0), ("LONGITUDE", "degree_east", 180.0)):
        add(name, "f8", "N_PROF", standard_name=name.lower(), units=units, valid_min=-limit, valid_max=limit)
    for name, (units, low, high) in _PARAMETERS.items():
        shown = {
            "units": units,
            "C_format": "%9.3f",
            "FORTRAN_format": "F9.3",
            "resolution": np.float32(0.001),
        }
        valid = {"standard_name": name.lower(), "valid_min": np.float32(low), "valid_max": np.float32(high)}
        for form in (name, f"{name}_ADJUSTED"):
            add(form, "f4", "N_PROF N_LEVELS", **shown, **valid)
            add(f"{form}_QC", "S1", "N_PROF N_LEVELS", **table)
        add(f"{name}_ADJUSTED_ERROR", "f4", "N_PROF N_LEVELS", **shown)
    for name in ("HISTORY_START_PRES", "HISTORY_STOP_PRES", "HISTORY_PREVIOUS_VALUE"):
        add(name, "f4", "N_HISTORY N_PROF", units="decibar")
