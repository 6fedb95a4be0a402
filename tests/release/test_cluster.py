"""A Dask cluster that has no worker, that loses workers, or whose workers have other code."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace

import pytest

from reportgen.release.engine.executors import DaskCluster
from reportgen.release.engine.tasks import Key
from reportgen.release.engine.worker import execute
from reportgen.release.storage.session import Options, open_runner
from tests.release.doomed import Doomed
from tests.release.study import InProcess
from tests.release.test_parallel import dask, wait_until


def test_a_build_says_that_it_waits_for_workers_and_a_crash_kills_two(tmp_path, monkeypatch, capsys, request):
    pytest.importorskip("distributed", reason="needs the `cluster` extra")
    monkeypatch.setenv("PYTHONPATH", str(request.config.rootpath))
    monkeypatch.setattr(DaskCluster, "_SECONDS_BETWEEN_LOOKS", 0.1)
    tasks = [Doomed(Key("test", part=str(number)), "crash" if number == 1 else "") for number in range(4)]

    def build(address):
        with open_runner(Options(output=tmp_path / "output", scheduler=address), lambda key: True) as runner:
            return set(runner.run(tasks)), runner.records[tasks[1].key].failure

    with ThreadPoolExecutor() as threads, ExitStack() as stack:
        contact = tmp_path / "scheduler.json"
        dask(stack, tmp_path, "scheduler", "--port", "0", "--scheduler-file", str(contact))
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        building = threads.submit(build, address)
        wait_until(lambda: building.done() or f"{address} has no worker" in capsys.readouterr().err)
        workers = [
            dask(stack, tmp_path, "worker", address, "--nthreads", "1", "--no-nanny") for _ in range(3)
        ]
        finished, failure = building.result(timeout=240)
        assert finished == {task.key for task in tasks if not task.fate}
        assert "died on it twice" in failure
        assert sum(worker.poll() is None for worker in workers) == 1


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("field", "message"), [("code", "with other code"), ("version", "not other")])
def test_a_worker_with_other_code_is_refused_and_no_file_is_blamed(study, monkeypatch, field, message):
    def run(self, batches):
        return ((batch, execute(pickle.dumps(replace(batch, **{field: "other"})))) for batch in batches)

    monkeypatch.setattr(InProcess, "run", run)
    result = study.build()
    assert result.reports.empty and result.failures["cause"].str.contains(message).all()
    assert "ingest buoys 2020-01.csv" in set(result.failures["what"])
