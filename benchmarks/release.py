"""Whole commands, on the wall clock. They need a machine with nothing else to do."""

import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import netCDF4
import numpy as np

from benchmarks import simulated
from benchmarks.measuring import run_command, timed_stages
from reportgen import Study
from reportgen.demo import write_study
from reportgen.demo.entries import FLOATS


def start_up(folder: Path) -> Iterator[str]:
    commands = [sys.executable, "-c", "pass"], [Path(sys.executable).with_name("reportgen"), "--help"]
    least = [float("inf")] * 2
    for _ in range(20):
        for index, command in enumerate(commands):
            began = time.monotonic()
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            least[index] = min(least[index], time.monotonic() - began)
    empty, own = (1000 * seconds for seconds in least)
    yield f"--help {own:.0f} ms, an empty Python {empty:.0f} ms: {own / empty:.1f} times as long"


def demo_builds(folder: Path) -> Iterator[str]:
    words = "build", "--all", "--catalog", str(write_study(folder))
    one, two = (run_command(folder, *words, "--jobs", jobs, "--output", jobs).seconds for jobs in "12")
    yield f"the demo takes {one:.1f} s with one worker and {two:.1f} s with two: {one / two:.2f} times as fast"
    again = min(run_command(folder, *words, "--jobs", "2", "--output", "2").seconds for _ in range(3))
    yield f"with nothing to do {again:.2f} s: {100 * again / two:.1f} % of the cold build with two workers"


def one_month_changes(folder: Path) -> Iterator[str]:
    """The demo after one month of floats is corrected, in CPU time of the leading process and its worker."""
    words = "build", "--all", "--catalog", str(write_study(folder)), "--jobs", "1"

    def cpu_seconds(*more: str) -> float:
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        run_command(folder, *words, *more)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before

    cold = cpu_seconds()
    months = sorted((folder / "simulated" / FLOATS).glob("*_prof.nc"))
    with netCDF4.Dataset(months[len(months) // 2], "a") as file:
        for name in ("PSAL", "PSAL_ADJUSTED"):
            file[name][:] += 0.01
    update = cpu_seconds("--no-pdf")
    yield f"with --no-pdf {update:.1f} s, the cold build {cold:.1f} s: {100 * update / cold:.0f} %"


def many_months(folder: Path) -> Iterator[str]:
    """A ¼° map and 50,000 track samples a month."""
    seconds, megabytes = [], []
    for count in (6, 60):
        place, months = folder / str(count), np.datetime64("2012-01") + np.arange(count)
        simulated.write_maps(place / "data" / "maps", months.astype("datetime64[D]") + 14)
        for month in months:
            samples = simulated.samples(50_000, 28)
            samples["time"] += month - simulated.START
            simulated.write_samples(place / "data" / "ships" / f"{month}.csv", samples)
        catalog = simulated.write_catalog(
            place,
            products={"maps": {"extends": "cci-l4-esa-merged-oi-v5.5-30dr", "period": "1 month"}},
            insitu={"ships": {"format": "csv", "sampling": "track"}},
        )
        words = "match", "maps", "ships", "--catalog", str(catalog), "--jobs", "1"
        megabytes.append(run_command(place, *words).worker_megabytes)
        attempts = []
        for attempt in range(2):
            with timed_stages() as stopwatch:
                study = Study(catalog, data=place / "data", output=place / f"timed-{attempt}")
                study.stats("maps", "ships", "GO")
            attempts.append(stopwatch.total())
        seconds.append(min(attempts))
    few, many = seconds
    yield f"from files to statistics, 60 months {many:.1f} s, 6 months {few:.2f} s: {many / few:.1f} times as long"
    yield f"the matching worker peaks at {megabytes[1]:.0f} MB for 60 months and {megabytes[0]:.0f} MB for 6"
