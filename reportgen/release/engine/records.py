"""The record of finished tasks and of the files that they own. Only the process that leads a build writes it."""

import json
import sqlite3
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from reportgen.errors import ReportgenError
from reportgen.release.engine.tasks import Facts, Key, OutputFile

_TABLE = (
    "CREATE TABLE IF NOT EXISTS tasks (stage, product, insitu, part BLOB, record, "
    "PRIMARY KEY (stage, product, insitu, part))"
)


@dataclass(slots=True)
class Record:
    inputs: dict[str, str] = field(default_factory=dict)  # empty while the task is unfinished
    files: dict[str, tuple[str, str]] = field(default_factory=dict)  # path → (state on disk, digest)
    facts: Facts = field(default_factory=dict)
    failure: str = ""

    def __post_init__(self) -> None:
        # A million like files have one reading, which is then in memory once.
        self.facts = {
            name: sys.intern(fact) if type(fact) is str else fact for name, fact in self.facts.items()
        }

    def output(self, path: object) -> OutputFile:
        return OutputFile(str(path), self.files[str(path)][1])

    @property
    def unread(self) -> list[list[str]]:
        return self.facts.get("unread", [])


class Records(Mapping[Key, Record]):
    """All of them in memory, backed by SQLite. With `read_only`, changes stay in memory."""

    def __init__(self, path: Path, *, read_only: bool = False) -> None:
        self._path = path
        self._records: dict[Key, Record] = {}
        self._database: sqlite3.Connection | None = None
        if read_only and not path.exists():
            return
        try:
            self._load()
        except sqlite3.OperationalError as error:
            self.close()
            raise self._unusable(error) from None
        except (sqlite3.DatabaseError, ValueError, TypeError):
            # A damaged record costs time, not results.
            self.close()
            self._records.clear()
            if not read_only:
                for part in path.parent.glob(f"{path.name}*"):
                    part.unlink()
                self._load()
        if read_only:
            self.close()

    def _load(self) -> None:
        self._database = sqlite3.connect(self._path)
        # The build's own lock keeps others out. Exclusive mode needs no shared memory, so it works on NFS.
        self._database.executescript(
            f"PRAGMA locking_mode=EXCLUSIVE; PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL; {_TABLE}"
        )
        for stage, product, insitu, part, text in self._database.execute("SELECT * FROM tasks"):
            key = Key(stage, product, insitu, part.decode(errors="surrogateescape"))
            self._records[key] = Record(*json.loads(text))

    def put(self, records: Mapping[Key, Record]) -> None:
        self._records.update(records)
        rows = (
            (*_columns(key), json.dumps([record.inputs, record.files, record.facts, record.failure]))
            for key, record in records.items()
        )
        self._write("INSERT OR REPLACE INTO tasks VALUES (?, ?, ?, ?, ?)", rows)

    def forget(self, keys: list[Key]) -> None:
        for key in keys:
            del self._records[key]
        self._write(
            "DELETE FROM tasks WHERE stage=? AND product=? AND insitu=? AND part=?", map(_columns, keys)
        )

    def of_stage(self, stage: str) -> dict[Key, Record]:
        return {key: self._records[key] for key in sorted(key for key in self._records if key.stage == stage)}

    def close(self) -> None:
        if self._database:
            self._database.close()
            self._database = None

    def _write(self, statement: str, rows: Iterable[tuple[object, ...]]) -> None:
        if self._database:
            with self._explaining_errors(), self._database:
                self._database.executemany(statement, rows)

    @contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            raise self._unusable(error) from None

    def _unusable(self, error: sqlite3.Error) -> ReportgenError:
        return ReportgenError(
            f"{self._path}: {error}. Check that the disk has room, then run the same command again to finish"
        )

    def __getitem__(self, key: Key) -> Record:
        return self._records[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._records)

    def __len__(self) -> int:
        return len(self._records)


def _columns(key: Key) -> tuple[str, str, str, bytes]:
    # File names need not be valid UTF-8.
    return key.stage, key.product, key.insitu, key.part.encode(errors="surrogateescape")
