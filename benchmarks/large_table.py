"""The memory that reading one very large text table takes."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks import simulated
from benchmarks.measuring import run_command

_MONTHS, _ROWS_A_MONTH = 48, 250_000


def one_large_file(folder: Path) -> Iterator[str]:
    """Match one CSV file of four years of ships' samples with one map, so that nearly all the work is reading."""
    path = folder / "data" / "ships" / "all.csv"
    path.parent.mkdir(parents=True)
    month = simulated.samples(_ROWS_A_MONTH, 28)
    columns = {
        name: values.round(4) if values.dtype.kind == "f" else values for name, values in month.items()
    }
    with path.open("wb") as file:
        for number in range(_MONTHS):
            time = month["time"] + (np.datetime64("2012-01") + number - simulated.START)
            table = pa.table(columns | {"time": time.astype("datetime64[s]")})
            pyarrow.csv.write_csv(table, file, pyarrow.csv.WriteOptions(include_header=not number))
    simulated.write_maps(folder / "data" / "maps", np.array(["2012-01-15"], "datetime64[D]"))
    catalog = simulated.write_catalog(
        folder,
        products={"maps": {"extends": "cci-l4-esa-merged-oi-v5.5-30dr", "period": "1 month"}},
        insitu={"ships": {"format": "csv", "sampling": "point"}},
    )
    usage = run_command(folder, "match", "maps", "ships", "--catalog", str(catalog), "--jobs", "1")
    yield (
        f"{path.stat().st_size / 1e6:,.0f} MB, {_MONTHS * _ROWS_A_MONTH:,} rows: "
        f"{usage.worker_megabytes:,.0f} MB in the worker, {usage.leader_megabytes:,.0f} MB in the leading "
        f"process, {usage.seconds:.0f} s"
    )
