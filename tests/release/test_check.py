"""`check` when a file could not be tried at all."""

from unittest import mock

from reportgen.cli import main
from reportgen.release.engine.worker import Result
from tests.release.study import InProcess


class Refusing(InProcess):
    def run(self, batches):
        for batch in batches:
            yield batch, [Result(failure="the code has changed", refused=True) for _ in batch.tasks]


def test_files_that_a_worker_refuses_are_counted_as_unread(study, capsys):
    with mock.patch("reportgen.release.storage.session.open_executor", return_value=Refusing()):
        assert main(study.arguments("check")) == 1
    printed, said = capsys.readouterr()
    assert "products maps 3 0 3" in " ".join(printed.split())
    assert "the code has changed" in said
