import os
from pathlib import Path

import pytest
import yaml
from filelock import FileLock
from hypothesis import HealthCheck, settings

import reportgen

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Start the long tests first. At the end of a run, one of them would leave the other processes idle."""
    items.sort(key=lambda item: item.get_closest_marker("long") is None)


@pytest.fixture(scope="session")
def real_data():
    """The folder of real provider files."""
    folder = os.environ.get("REPORTGEN_REAL_DATA")
    if not folder:
        pytest.skip("REPORTGEN_REAL_DATA does not name a folder of real provider files")
    assert Path(folder).is_dir(), f"REPORTGEN_REAL_DATA names {folder}, which is not a folder"
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def built_once(tmp_path_factory):
    """Runs `make(folder)` once for all the processes of a test run, and gives the folder. Treat it as read-only."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def once(name, make):
        with FileLock(base / f"{name}.lock"):
            if not (base / f"{name}.done").exists():
                (base / name).mkdir(exist_ok=True)
                make(base / name)
                (base / f"{name}.done").touch()
        return base / name

    return once


@pytest.fixture(scope="session")
def demo_site(built_once):
    """The output folder of a small demo, in the global ocean and its northern seas."""

    def make(folder):
        from reportgen.demo import write_study

        catalog = yaml.safe_load(write_study(folder, small=True).read_text(encoding="utf-8"))
        bounds = {"west": -180, "east": 180, "south": 50, "north": 90}
        catalog["regions"]["demo-north"] = {"name": "Simulated northern seas", "bounds": bounds}
        catalog["release"]["regions"].append("demo-north")
        (folder / "study.yaml").write_text(yaml.safe_dump(catalog), encoding="utf-8")
        result = reportgen.Study(folder / "study.yaml", data=folder, output=folder / "output").build()
        assert result.failures.empty

    return built_once("demo", make) / "output"
