"""The wheel alone, away from the checkout and with no network, builds what the checkout builds."""

import os
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

from tests.release.study import DATE, SmallStudy, site_files

CHECKOUT = Path(__file__).parents[1]
NO_NETWORK = """
import sys

def refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo"):
        raise RuntimeError("a build tried to use the network")

sys.addaudithook(refuse)
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A Python that sees the wheel's files and the libraries, but not the editable install."""
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=CHECKOUT, check=True
    )
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "env"], check=True)
    packages = next(folder.glob("env/lib/*/site-packages"))
    zipfile.ZipFile(next(folder.glob("*.whl"))).extractall(packages)
    (packages / "no_network.py").write_text(NO_NETWORK)
    (packages / "libraries.pth").write_text(f"{sysconfig.get_path('purelib')}\nimport no_network\n")
    return folder / "env" / "bin" / "python"


def run(python, folder, *words):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return subprocess.run([python, *words], cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.long
def test_it_builds_the_same_report(installed, tmp_path):
    assert run(installed, tmp_path, "-c", "import reportgen; print(reportgen.__file__)").stdout.startswith(
        str(installed.parents[1])
    )
    study = SmallStudy(tmp_path, products=["maps"], datasets=["ferry"])
    done = run(
        installed,
        tmp_path,
        "-m",
        "reportgen",
        *study.arguments("report", "maps", "ferry", "GO", "--date", DATE),
    )
    assert done.returncode == 0, done.stderr
    study.open(tmp_path / "checkout").report("maps", "ferry", "GO", date=DATE)
    assert site_files(study.output) == site_files(tmp_path / "checkout")


def test_without_pango_it_says_what_to_install_before_any_work(installed, tmp_path):
    (tmp_path / "weasyprint.py").write_text(
        "raise OSError(\"cannot load library 'libpango-1.0-0': no such file\")"
    )
    study = SmallStudy(tmp_path, products=["maps"], datasets=["ferry"])
    done = run(installed, tmp_path, "-m", "reportgen", *study.arguments("build", "--all"))
    assert done.returncode == 2
    assert done.stderr.startswith("error: ") and "apt-get install libpango" in done.stderr
