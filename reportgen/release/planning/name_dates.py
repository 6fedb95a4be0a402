"""Chooses, by the dates in their names, the files of an archive that must be opened to cover some times.

A name is no proof: it may give the first day of a whole year, or the day of processing. So the files that are
opened show how far the content of like-named files reaches beyond their names, and the choice widens to match.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reportgen.matchup.table import milliseconds
from reportgen.readers.gridded.file_dates import span_in_name
from reportgen.release.engine.tasks import InputFile

MillisecondRange = tuple[int, int]  # the first and last millisecond since 1970

_DAY = 86_400_000
_LONGEST_LEAD = 62 * _DAY  # content that starts longer before its name's date shows a date of processing
_LARGER = 2  # a file this many times the size of those opened may hold more time than they do


class _Named(NamedTuple):
    start: int
    end: int
    file: InputFile


class NamedFiles:
    """One entry's files, grouped by the form of their names."""

    def __init__(self, files: Sequence[InputFile], needed: Sequence[MillisecondRange]) -> None:
        """`needed` is rising and without overlaps."""
        self._starts, self._ends = np.reshape(np.array(needed, dtype=np.int64), (-1, 2)).T
        self._undated: list[InputFile] = []
        self._groups: dict[str, list[_Named]] = defaultdict(list)
        for file in files:
            if span := span_in_name(file.name):
                start, end = int(milliseconds(span.start)), int(milliseconds(span.end))
                self._groups[re.sub(r"\d", "0", file.name)].append(_Named(start, max(start, end - 1), file))
            else:
                self._undated.append(file)

    def is_needed(self, start: int, end: int) -> bool:
        index = np.searchsorted(self._ends, start)
        return bool(index < len(self._ends) and self._starts[index] <= end)

    def to_open(self, opened: Mapping[InputFile, Sequence[MillisecondRange]]) -> set[InputFile]:
        """Choose the files to open, given the times found in those `opened` so far. Ask until it adds none."""
        chosen = set(self._undated)
        for group in self._groups.values():
            chosen.update(named.file for named in self._chosen(group, opened))
        return chosen

    def named_as_needed(self) -> set[InputFile]:
        """Give the files that would be missed if they could not be read."""
        dated = (named for group in self._groups.values() for named in group)
        return {*self._undated, *(named.file for named in dated if self.is_needed(named.start, named.end))}

    def ends(self) -> set[InputFile]:
        """Give the first and the last file, which show the period of the archive."""
        return {pick(group).file for group in self._groups.values() for pick in (min, max)}

    def _chosen(
        self, group: list[_Named], opened: Mapping[InputFile, Sequence[MillisecondRange]]
    ) -> list[_Named]:
        seen = [(named, spans) for named in group if (spans := opened.get(named.file))]
        if not seen:
            inside = [named for named in group if self.is_needed(named.start, named.end)]
            untried = [named for named in group if named.file not in opened]
            return (
                inside
                if inside and not any(n.file in opened for n in inside)
                else list(self._nearest(untried))
            )
        before = max(0, *(named.start - spans[0][0] for named, spans in seen))
        after = max(0, *(spans[-1][1] - named.end for named, spans in seen))
        if before > _LONGEST_LEAD:
            return group
        largest = max(named.file.size for named, _ in seen)
        # One day more where the reach varies, as it does with the lengths of months and years.
        before, after = (reach + _DAY * (reach > _DAY) for reach in (before, after))
        return [
            named
            for named in group
            if self.is_needed(named.start - before, named.end + after) or named.file.size > _LARGER * largest
        ]

    def _nearest(self, group: list[_Named]) -> Iterator[_Named]:
        """The last file named before the needed times end, or else the first of all."""
        if group and len(self._ends):
            yield max((named for named in group if named.start <= self._ends[-1]), default=min(group))
