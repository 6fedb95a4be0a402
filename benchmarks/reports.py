"""Reports: their speed, the share of the intervals, and memory."""

import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd

from benchmarks import simulated
from benchmarks.measuring import cpu_seconds, megabytes_under, run_command, timed_stages
from benchmarks.plain_report import plain_report
from reportgen import Study
from reportgen.analysis import conditions, report, uncertainty
from reportgen.catalog.loading import load_catalog
from reportgen.catalog.model import Catalog
from reportgen.matchup.mdb import known_columns
from reportgen.release.stages.analyses import load_pairs

_OWN_STAGES = ("analyse", "figures", "report")
_SHARED_STAGES = ("common-samples", "rank", "compare", "region", "site")
_PRODUCTS = 6


@contextmanager
def _timed_intervals() -> Iterator[list[float]]:
    """The CPU time of every outermost call into the bootstrap and the drift."""
    seconds: list[float] = []
    depth = 0

    def timed(function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **options: Any) -> Any:
            nonlocal depth
            began, depth = time.process_time(), depth + 1
            result = function(*arguments, **options)
            if not (depth := depth - 1):
                seconds.append(time.process_time() - began)
            return result

        return call

    methods = [name for name, value in vars(uncertainty.Resampler).items() if callable(value)]
    with ExitStack() as stack:
        for owner, name in [
            (conditions, "bootstrap"),
            (report, "drift"),
            *((uncertainty.Resampler, m) for m in methods),
        ]:
            stack.enter_context(mock.patch.object(owner, name, timed(getattr(owner, name))))
        yield seconds


def _share(intervals: list[float], total: float) -> str:
    return f"intervals add {100 * sum(intervals) / (total - sum(intervals)):.0f} %"


def _load(paths: list[Path], count: int, catalog: Catalog) -> None:
    load_pairs(paths, count, known_columns(catalog.auxiliary.values()), catalog)


def one_more_report(folder: Path) -> Iterator[str]:
    for region, latitudes in (("GO", (-70, 70)), ("ARCO", (66, 88))):
        pairs, place = simulated.pairs(100_000, *latitudes), folder / region
        catalog = simulated.study_of_pairs(place, pairs, _PRODUCTS, [region])
        with timed_stages() as stopwatch, _timed_intervals() as intervals:
            Study(catalog, data=place, output=place / "output").build()
        stages = {stage: statistics.median(stopwatch.seconds[stage]) for stage in _OWN_STAGES}
        ours, whole = sum(stages.values()), stopwatch.total(*_OWN_STAGES, *_SHARED_STAGES)
        plainly = partial(plain_report, pd.DataFrame(pairs), load_catalog(), place, arctic=region == "ARCO")
        (plain,) = cpu_seconds(plainly, rounds=1)
        parts = ", ".join(f"{stage} {seconds:.2f}" for stage, seconds in stages.items())
        yield f"{region}: {ours:.2f} s ({parts}), plain script {plain:.1f} s: {plain / ours:.1f} times faster"
        paths = sorted((place / "output/mdb/simulated-0/argo").glob("*.nc"))
        (loading,) = cpu_seconds(partial(_load, paths, len(pairs["time"]), load_catalog()), rounds=3)
        yield (
            f"{region}: {loading:.2f} s of that loads the MDB files, which a release does once for all regions; "
            f"without it, {plain / (ours - loading):.1f} times faster"
        )
        yield (
            f"{region}: {whole / _PRODUCTS:.2f} s a report with the warm-up and shared work of {_PRODUCTS}; "
            f"{_share(intervals, whole)}; {megabytes_under(place / 'output/reports') / _PRODUCTS:.1f} MB a report; "
            f"MDB {megabytes_under(place / 'output/mdb') / _PRODUCTS * 10:.0f} bytes a pair"
        )


def many_reports(folder: Path) -> Iterator[str]:
    regions = "GO MLL-45 EO-10 RFFF OTT AO NAO SAO TAO PO NPO SPO TPO IO SO ARCO BoB SCS MS GS".split()  # noqa: SIM905
    catalog = simulated.study_of_pairs(folder, simulated.pairs(20_000, -75, 85), 10, regions)
    with timed_stages() as stopwatch:
        Study(catalog, data=folder, output=folder / "output").build()
    for stage in ("figures", "report"):
        quarters = np.array_split(stopwatch.megabytes[stage], 4)
        peaks = ", ".join(f"{quarter.max():.0f}" for quarter in quarters)
        yield f"{stage} of {len(stopwatch.megabytes[stage])} reports in one process: {peaks} MB by quarter"


def largest_report(folder: Path) -> Iterator[str]:
    """Two products, so that the comparison on common samples is of full size too."""
    pairs = simulated.pairs(7_000_000)
    catalog = simulated.study_of_pairs(folder, pairs, 2, ["GO"])
    delta = pairs["satellite_sss"].astype(float) - pairs["sss"]
    del pairs
    usage = run_command(folder, "build", "--all", "--catalog", str(catalog), "--jobs", "1")
    study = Study(catalog, data=folder, output=folder / "output")
    row = study.stats("simulated-0", "argo", "GO").loc["all"]
    exact = [
        len(delta),
        np.median(delta),
        delta.std(ddof=1),
        np.median(np.abs(delta - np.median(delta))) / 0.67,
    ]
    np.testing.assert_allclose(row[["Nb", "Median", "STD", "RSTD"]].to_numpy(float), exact, rtol=1e-9)
    yield f"{len(delta):,} pairs, statistics equal to NumPy's: {usage.worker_megabytes:,.0f} MB at most in a worker"
    with timed_stages() as stopwatch, _timed_intervals() as intervals:
        study.build(force=True)
    whole = stopwatch.total(*_OWN_STAGES, *_SHARED_STAGES)
    yield (
        f"{stopwatch.total(*_OWN_STAGES) / 2:.0f} s a report, {stopwatch.total('mdb') / 2:.0f} s for its MDB files, "
        f"{stopwatch.total('common-samples'):.0f} s for common samples; {_share(intervals, whole)}"
    )
