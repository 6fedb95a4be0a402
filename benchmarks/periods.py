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
        insitu={"ships": {"format": "csv", "sampling": "point"}},
    )
    runs = {}
    for name, ends in (("warm-up", ("2012-01",) * 2), ("year", (2016, 2016)), ("whole", (None, None))):
        with timed_stages() as runs[name]:
            study = Study(catalog, data=folder / "data", output=folder / name)
            study.stats("maps", "ships", "GO", start=ends[0], end=ends[1])
    year, whole = runs["year"], runs["whole"]
    for work, stages in (
        ("dating and matching the maps", ("scan", "match")),
        (
            "all that follows the reading of the in situ file",
            ("subset", "scan", "match", "enrich", "mdb", "analyse"),
        ),
        ("with that reading, which later periods reuse", ()),
    ):
        one, fifteen = year.total(*stages), whole.total(*stages)
        yield f"{work}: one year {one:.2f} s, all {fifteen:.1f} s: 1/{fifteen / one:.1f}"
