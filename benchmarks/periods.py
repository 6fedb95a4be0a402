"""What a period costs, against the whole record."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks import simulated
from benchmarks.measuring import timed_stages
from reportgen import Study

_YEARS = 15


def one_year_of_fifteen(folder: Path) -> Iterator[str]:
    """A global ¼° map and 500 samples a month, from files to statistics, each time in a new output folder."""
    months = np.datetime64("2010-01") + np.arange(12 * _YEARS)
    simulated.write_maps(folder / "data" / "maps", months.astype("datetime64[D]") + 14)
    samples = simulated.samples(500 * len(months), 365.24 * _YEARS)
    samples["time"] += months[0] - simulated.START
    simulated.write_samples(folder / "data" / "ships" / "all.csv", samples)
    catalog = simulated.write_catalog(
        folder,
        products={"maps": {"extends": "cci-l4-esa-merged-oi-v5.5-30dr", "period": "1 month"}},
        insitu={"ships": {"format": "csv", "sampling": "track"}},
    )
    runs = {}
    for name, ends in (("warm-up", ("2012-01",) * 2), ("year", (2016, 2016)), ("whole", (None, None))):
        with timed_stages() as runs[name]:
            study = Study(catalog, data=folder / "data", output=folder / name)
            study.stats("maps", "ships", "GO", start=ends[0], end=ends[1])
    year, whole = runs["year"], runs["whole"]
    in_situ = ("ingest", "gather", "filter")
    rest = [run.total() - run.total(*in_situ) for run in (year, whole)]
    yield f"dating, matching and analysing one year {rest[0]:.2f} s, all {rest[1]:.1f} s: 1/{rest[1] / rest[0]:.1f}"
    yield (
        f"with the reading and filtering of the whole in situ record, which later periods reuse, "
        f"{year.total():.1f} s and {whole.total():.1f} s: 1/{whole.total() / year.total():.1f}"
    )
