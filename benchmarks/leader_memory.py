"""The peak memory of the leading process, at the size of a full release.

The planning, the records and the manifest are the real ones. Stand-ins answer for the tasks, as in `planning`,
and for the disk: input files are listed from memory, and outputs are recorded without being written.
"""

import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

from benchmarks import planning, simulated
from reportgen import cli, layout
from reportgen.catalog.loading import load_catalog
from reportgen.release.engine.tasks import InputFile

_AIM_MEGABYTES = 2000
_PROFILES_A_FLOAT = 200


def many_reports(folder: Path, products: int = 50) -> Iterator[str]:
    regions = list(load_catalog().regions)[: planning.REGIONS]
    simulated.write_catalog(
        folder,
        release={"regions": regions},
        products={
            f"product-{n}": {"extends": "smos-l2-v700", "files": f"swaths/{planning.FILES_EACH}"}
            for n in range(products)
        },
        insitu={
            f"dataset-{n}": {"format": "csv", "sampling": "point", "files": "tables/1"}
            for n in range(planning.DATASETS)
        },
    )
    yield from _measured(folder, f"{products * planning.DATASETS * len(regions):,} reports")


def many_insitu_files(folder: Path, files: int = 1_000_000) -> Iterator[str]:
    simulated.write_catalog(
        folder,
        release={"regions": ["GO"]},
        products={"product": {"extends": "smos-l2-v700", "files": f"swaths/{planning.FILES_EACH}"}},
        insitu={"argo": {"files": f"cycles/{files}"}},
    )
    yield from _measured(folder, f"{files:,} Argo cycle files")


def _measured(folder: Path, subject: str) -> Iterator[str]:
    for build in ("the first build", "nothing to do"):
        command = [sys.executable, "-m", "benchmarks.leader_memory", str(folder)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        assert ("nothing to do" in done.stderr) == (build == "nothing to do"), done.stderr
        megabytes, seconds = map(float, done.stdout.split())
        yield (
            f"{subject}, {build}: {megabytes:,.0f} MB, {megabytes / _AIM_MEGABYTES:.2f} of the aim of 2 GB; "
            f"{seconds:.0f} CPU seconds"
        )


def _listed(pattern: str) -> list[InputFile]:
    """Stand in for the listing of `<kind>/<number of files>`, with paths as long as real ones."""
    kind, count = Path(pattern).parts[-2:]
    files = []
    for number in range(int(count) if count.isdecimal() else 0):
        if kind == "cycles":
            wmo, cycle = divmod(6_900_000 * _PROFILES_A_FLOAT + number, _PROFILES_A_FLOAT)
            folder, name = f"argo/dac/coriolis/{wmo}/profiles", f"D{wmo}_{cycle:03}.nc"
        else:
            folder, name = kind, f"{number}.SM_REPR_MIR_OSUDP2_20120101T000000_20120101T005320_700_100_1.nc"
        files.append(InputFile(f"/archive/salinity/{folder}/{name}", f"{name}/21504/1700000000123456789"))
    return files


def _move_only_manifest(source: Path, target: Path) -> None:
    if target.name == layout.MANIFEST.name:
        source.replace(target)


def _lead_a_build(folder: str) -> None:
    state = "123456/1700000000123456789/1700000000123456789"
    with (
        mock.patch("reportgen.release.storage.session.open_executor", return_value=planning.Pretender()),
        mock.patch("reportgen.release.planning.inputs.find_files", _listed),
        mock.patch("reportgen.release.engine.output.move_in", _move_only_manifest),
        mock.patch("reportgen.release.engine.output.state_on_disk", lambda path: state),
    ):
        places = (
            "--catalog",
            f"{folder}/catalog.yaml",
            "--data",
            f"{folder}/data",
            "--output",
            f"{folder}/output",
        )
        status = cli.main(["build", "--all", "--date", "2025-01-01", *places])
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6, time.process_time())
    sys.exit(status)


if __name__ == "__main__":
    _lead_a_build(sys.argv[1])
