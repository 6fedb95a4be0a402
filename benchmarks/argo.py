"""Argo files to statistics, against netCDF4 only reading their variables."""

import shutil
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import netCDF4
import numpy as np

from benchmarks import simulated
from benchmarks.measuring import cpu_seconds, timed_stages
from benchmarks.simulated_argo import CYCLE_DAYS, write_fleet, write_template
from reportgen import Study
from reportgen.demo.ocean import days_since_1970
from reportgen.demo.satellite_layouts import write_cci_l4

# Levels and data mode: older floats send about 70 levels, and newer ones 500 or 1,000.
_FLOATS = ((70, "D"), (70, "D"), (500, "D"), (500, "A"), (1000, "R"))
# The variables that reportgen reads, besides DATA_MODE. A file's modes decide between raw and adjusted ones.
_ALWAYS = ["DATA_TYPE", "PLATFORM_NUMBER", "CYCLE_NUMBER", "DIRECTION", "VERTICAL_SAMPLING_SCHEME"]
_ALWAYS += ["JULD", "JULD_QC", "LATITUDE", "LONGITUDE", "POSITION_QC"]
_RAW = [name + flags for name in ("PRES", "PSAL", "TEMP") for flags in ("", "_QC")]
_ADJUSTED = [f"{name[:4]}_ADJUSTED{name[4:]}" for name in (*_RAW, "PSAL_ERROR")]
_CYCLES = 146  # four years


def cycle_files(folder: Path) -> Iterator[str]:
    templates = [write_template(folder / f"{n}.nc", 1, *kind) for n, kind in enumerate(_FLOATS)]
    yield against_reading(folder, write_fleet(folder / "data" / "argo", templates, 1000, 30), months=1)


def float_files(folder: Path) -> Iterator[str]:
    templates = [write_template(folder / f"{n}.nc", _CYCLES, *kind) for n, kind in enumerate(_FLOATS)]
    yield against_reading(
        folder, write_fleet(folder / "data" / "argo", templates, 200, CYCLE_DAYS), months=48
    )


def against_reading(folder: Path, files: Sequence[Path], months: int, rounds: int = 2) -> str:
    """Time a cold build, in which nearly every profile finds a pair, with the leading process's own work."""
    catalog = write_product(folder, months)

    def read(*, mask: bool) -> None:
        for path in files:
            with netCDF4.Dataset(path) as file:
                file.set_auto_maskandscale(mask)
                modes = set(file["DATA_MODE"][:].tobytes().decode())
                for name in _ALWAYS + _RAW * ("R" in modes) + _ADJUSTED * (modes != {"R"}):
                    if name in file.variables:
                        file[name][:]

    def build() -> None:
        Study(catalog, data=folder / "data", output=folder / "output").stats("maps", "argo", "GO")

    timings = []
    for _ in range(rounds):
        shutil.rmtree(folder / "output", ignore_errors=True)
        with timed_stages() as stopwatch:
            seconds = cpu_seconds(partial(read, mask=True), build, partial(read, mask=False), rounds=1)
        stages = [stopwatch.total(*names) for names in (["ingest"], ["surfacings", "gather"], ["mdb"], [])]
        timings.append([*seconds, *stages])
    masked, whole, raw, ingest, gather, mdb, tasks = min(timings, key=lambda seconds: seconds[1])
    masked, _, raw = np.min(timings, axis=0)[:3]
    return (
        f"{len(files):,} files read in {masked:.2f} s: statistics take {whole / masked:.1f} times as long "
        f"({whole / raw:.1f} times a read without masking). Of that, reading and diagnostics are "
        f"{ingest / masked:.1f}, gathering {gather / masked:.1f}, the MDB {mdb / masked:.1f}, other tasks "
        f"{(tasks - ingest - gather - mdb) / masked:.1f} and the leading process {(whole - tasks) / masked:.1f}"
    )


def write_product(folder: Path, months: int) -> Path:
    """Write monthly 1° maps and their catalog. They are small, since the `match` row times satellite files."""
    axes = np.arange(-89.5, 90), np.arange(-179.5, 180)
    sss = np.random.default_rng(0).normal(35, 1, (180, 360))
    flags = dict.fromkeys(("sss_qc", "lsc_qc", "isc_qc"), np.zeros(sss.shape, dtype=bool))
    middles = (simulated.START.astype("datetime64[M]") + np.arange(months)).astype("datetime64[D]") + 14
    for day in days_since_1970(middles):
        path = write_cci_l4(folder / "data" / "maps", day, *axes, sss, flags)
        path.rename(path.with_name(f"map-{day:.0f}.nc"))
    maps = {"extends": "cci-l4-esa-merged-oi-v5.5-30dr", "period": "1 month", "resolution_km": 160}
    return simulated.write_catalog(folder, products={"maps": maps})
