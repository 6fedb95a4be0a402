"""Whole builds with real figures and PDFs, in real processes."""

import glob
import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from reportgen import UsageError
from reportgen.release.engine.output import SCRATCH
from tests.release.study import DATE, SmallStudy, site_files


def dask(stack, folder, *words):
    options = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    log = stack.enter_context((folder / "dask.log").open("a"))
    process = stack.enter_context(
        subprocess.Popen([sys.executable, "-m", "dask", *words, *options], stderr=log, cwd=folder)
    )
    stack.callback(process.kill)
    return process


def wait_until(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.long
def test_one_worker_many_workers_and_a_cluster_that_loses_one_give_the_same_bytes(tmp_path):
    pytest.importorskip("distributed", reason="needs the `cluster` extra")
    study = SmallStudy(tmp_path, datasets=["ferry"])
    study.catalog["release"]["regions"] = ["north"]
    assert len(study.open(tmp_path / "one", jobs=1).build(date=DATE).reports) == 2
    expected = site_files(tmp_path / "one")

    study.open(tmp_path / "three", jobs=3).build(date=DATE)
    assert site_files(tmp_path / "three") == expected

    with ExitStack() as stack:
        contact = tmp_path / "scheduler.json"
        dask(stack, tmp_path, "scheduler", "--port", "0", "--scheduler-file", str(contact))
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        workers = [
            dask(stack, tmp_path, "worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)
        ]
        wait_until(lambda: (tmp_path / "dask.log").read_text().count("Registered to") == 2)
        with ThreadPoolExecutor() as threads:
            build = threads.submit(study.open(scheduler=address).build, date=DATE)
            drawing = f"{glob.escape(str(study.output))}/{SCRATCH}/*/reports"
            wait_until(lambda: build.done() or glob.glob(drawing))  # noqa: PTH207 - folders vanish meanwhile
            assert not build.done()
            workers[0].kill()
            assert build.result().failures.empty
    assert site_files(study.output) == expected


def test_a_scheduler_address_that_makes_no_sense_is_a_wrong_call(tmp_path):
    pytest.importorskip("distributed", reason="needs the `cluster` extra")
    with pytest.raises(UsageError, match="no Dask scheduler answers"):
        SmallStudy(tmp_path).open(scheduler="nonsense://127.0.0.1:0").build()
