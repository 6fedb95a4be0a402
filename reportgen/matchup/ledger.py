"""The count of what was read and what became of it."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

import numpy as np

from reportgen.file_names import readable
from reportgen.readers.reading import Reading
from reportgen.readers.records import Reason


@dataclass(frozen=True)
class FileCount:
    """The input files of one dataset."""

    read: int = 0
    skipped: dict[str, int] = field(default_factory=dict)  # by cause, such as "Argo B-file"
    unread: tuple[str, ...] = ()  # names, without folders, of files that could not be read
    first: str = ""  # the days that they cover, as 2012-01-31; empty if they have no time
    last: str = ""
    reading: Reading = field(default_factory=Reading)  # of them all, joined

    @classmethod
    def of(
        cls,
        found: int,
        spans: Sequence[Sequence[int]],
        unread: Iterable[str],
        skipped: Mapping[str, int] | None = None,
        readings: Iterable[Reading] = (),
    ) -> "FileCount":
        """From the first and last millisecond of what was read, and the paths of what could not be."""
        names = tuple(sorted(readable(PurePath(path).name) for path in set(unread)))
        skipped = dict(sorted((skipped or {}).items()))
        ends = (min(span[0] for span in spans), max(span[-1] for span in spans)) if spans else ()
        first, last = [str(np.datetime64(end, "ms").astype("datetime64[D]")) for end in ends] or ("", "")
        return cls(
            found - len(names) - sum(skipped.values()), skipped, names, first, last, Reading.joined(readings)
        )


@dataclass(frozen=True)
class Ledger:
    """Samples kept and dropped, over all regions. For a product × dataset, `kept` is the number of pairs."""

    kept: int = 0
    dropped: dict[Reason, int] = field(default_factory=dict)

    @property
    def read(self) -> int:
        return self.kept + sum(self.dropped.values())

    @classmethod
    def of(cls, kept: int, *counts: Mapping[Any, int]) -> "Ledger":
        """Add up counts by reason, in the order in which reasons apply."""
        total = Counter[str]()
        for count in counts:
            total.update(count)
        return cls(kept, {reason: total[reason] for reason in Reason if total[reason]})
