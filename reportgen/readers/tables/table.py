"""A text table, and the choice of its columns."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from reportgen.catalog.insitu import TableOptions
from reportgen.errors import InputError, did_you_mean
from reportgen.readers.files.containers import Member
from reportgen.readers.tables.decoding import SET_ENCODING, UNKNOWN_LETTER, read_text
from reportgen.readers.tables.layout import Layout, find_layout
from reportgen.readers.tables.names import Meaning, meaning_of, without_unit, words_of

# What programs and people write for "no value", as a pattern.
NOTHING = r"(?i)^(|[-–—.?*/_]+|-?nan|nat|n[/.]?[ad]\.?|null|none|nil|missing|no ?data|[-+]?inf|#[^ ]*)$"
LABELS = {
    "lat": "latitude",
    "lon": "longitude",
    "sss": "salinity",
    "sst": "temperature",
    "qc": "quality flag",
    "satellite_sss": "satellite salinity",
}
_UNIT = r"(?i)since|utc ?[-+]\d+\W*$|iso.?8601|wgs.?84"
_TOTAL = r"(?i)^(totals?|sum|somme|summe|mean|average|moyenne|mittel|min|max) ?:?$"
_MOST_LISTED = 60


def not_found(key: str, wanted: Iterable[str], found: list[str], kind: str) -> str:
    """The cause and remedy when a file has no `kind` (column or variable) for a catalog key."""
    listed = ", ".join(name[:60] for name in found[:_MOST_LISTED]) + ", ..." * (len(found) > _MOST_LISTED)
    if wanted := list(wanted):
        near = did_you_mean(wanted[0], found)
        return (
            f"there is no {kind} '{' or '.join(wanted)}', which `variables.{key}` names."
            f"{near if near.startswith(' Did') else ''} The {kind}s are: {listed}"
        )
    return (
        f"no {kind} is recognised as {LABELS.get(key, key)}. The {kind}s are: {listed}. "
        f"Name it in the catalog, as in `variables: {{{key}: NAME}}`, or leave the file out of `files`"
    )


@dataclass(frozen=True)
class TextColumn:
    table: "TextTable"
    index: int

    @property
    def header(self) -> str:
        return self.table.layout.headers[self.index]

    @property
    def label(self) -> str:
        """The header, and the unit that a row below it gives."""
        return f"{self.header} {self.table.units[self.index]}".strip()

    @cached_property
    def cells(self) -> pa.Array:
        return _trimmed(self.table.cells[self.index])

    def spread(self) -> pa.Array:
        """Some cells from all along the column, enough to tell its form."""
        cells = self.table.cells[self.index]
        return _trimmed(cells.take(np.arange(0, len(cells), len(cells) // 2000 + 1)))

    def matches(self, pattern: str) -> np.ndarray:
        return np.asarray(pc.match_substring_regex(self.cells, pattern))

    def text(self) -> np.ndarray:
        distinct, codes = distinct_of(self.cells)
        return np.array(distinct, dtype=object)[codes]

    def error(self, row: int, cause: str) -> InputError:
        """An error about one cell. `cause` goes on from the cell's text."""
        line = self.table.layout.line_of(int(self.table.rows[row]))
        cell = self.cells[int(row)].as_py()[:60]
        return self.table.error(f"line {line}, column '{self.header}': '{cell}' {cause}")


def _trimmed(cells: pa.Array) -> pa.Array:
    """Text without the blanks round it, or the ="..." and ' by which a spreadsheet protects it."""
    return pc.utf8_trim(cells, " \t\n\xa0\u202f\u200b=\"'")


def distinct_of(cells: pa.Array) -> tuple[list[str], np.ndarray]:
    """The distinct texts, and each cell's index among them."""
    encoded = pc.dictionary_encode(cells)
    return encoded.dictionary.to_pylist(), np.asarray(encoded.indices)


@dataclass(frozen=True)
class TextTable:
    layout: Layout
    options: TableOptions
    cells: list[pa.Array]
    rows: np.ndarray  # each row's place in the file
    units: list[str]

    @cached_property
    def meanings(self) -> list[Meaning]:
        return [meaning_of(header) for header in self.layout.headers]

    def error(self, cause: str) -> InputError:
        return self.layout.member.error(cause)

    def named(self, name: str) -> TextColumn | None:
        """The column of this name: to the letter, else whatever its case and accents, else its unit too."""
        for form in (str, words_of, lambda text: words_of(without_unit(text))):
            wanted = name if form is str else words_of(name)
            found = [index for index, header in enumerate(self.layout.headers) if form(header) == wanted]
            if found and wanted:
                return self._only(found, f"are both called '{name}'. Give the whole name, or rename one")
        return None

    def find(self, key: str, adjusted: bool = False) -> TextColumn | None:
        """The column that the catalog names for a key, or else the one that is recognised."""
        if key in self.options.variables:
            names = self.options.variables[key]
            column = next(filter(None, map(self.named, names)), None)
            if names and not column:
                raise self._not_found(key)
            return column
        taken = {column.index for column in self._named_columns}
        ranks = {
            index: (meaning.rank, "utc" not in words_of(self.layout.headers[index]))
            for index, meaning in enumerate(self.meanings)
            if (meaning.role, meaning.is_flag, meaning.is_adjusted) == (key, False, adjusted)
            and index not in taken
        }
        best = [index for index, rank in ranks.items() if rank == min(ranks.values())]
        if key in ("platform", "station", "cruise"):
            best = best[:1]
        remedy = f"Choose one in the catalog, as in `variables: {{{key}: NAME}}`"
        return self._only(best, f"could both be {LABELS.get(key, key)}. {remedy}") if best else None

    def require(self, key: str) -> TextColumn:
        if not (column := self.find(key)):
            raise self._not_found(key)
        return column

    def flags(self, role: str, column: TextColumn | None = None, key: str = "") -> TextColumn | None:
        """The flags of a role or its column: those named after it, else unnamed ones beside it."""
        if key in self.options.variables:
            return self.find(key)
        own = self.meanings[column.index] if column else Meaning(role, 0, role, False, False)
        flags = {index: meaning for index, meaning in enumerate(self.meanings) if meaning.is_flag}
        unnamed = [index for index, meaning in flags.items() if not meaning.stem]
        found = [index for index, meaning in flags.items() if meaning.stem == own.stem != ""] or [
            index
            for index, meaning in flags.items()
            if (meaning.role, meaning.is_adjusted) == (role, own.is_adjusted)
        ]
        if column and column.index + 1 in (found or (unnamed if len(unnamed) > 1 else ())):
            found = [column.index + 1]
        elif not found and role == "sss":
            found = unnamed
        if not found or (len(found) > 1 and not key):
            return None
        return self._only(found, f"could both be the flags. Choose one, as in `variables: {{{key}: NAME}}`")

    def without_notes(self, keys: list[TextColumn]) -> "TextTable":
        """The table without its empty rows, unit rows, repeated headers, totals and footers.

        Such a row has no number under `keys`, the columns of time and position.
        """
        is_total = np.asarray(pc.match_substring_regex(self.cells[0], _TOTAL))
        numberless = np.flatnonzero(~keys[0].matches(r"^\D{0,2}\d") | is_total)
        if not numberless.size:
            return self
        doubtful = self._take(numberless)
        columns = [TextColumn(doubtful, key.index) for key in keys]
        has_number = np.any(
            [column.matches(r"\p{Nd}") & ~column.matches(_UNIT) for column in columns], axis=0
        )
        has_words = np.any([~column.matches(NOTHING) for column in columns], axis=0)
        is_empty = np.all(
            [TextColumn(doubtful, i).matches("^[-=_*`]*$") for i in range(len(self.cells))], axis=0
        )
        is_note = is_total.copy()
        # A row of units may have a mere dash for the position.
        is_note[0] |= numberless[0] == 0 and not has_number[0] and columns[0].cells[0].as_py() == "-"
        is_note[numberless] |= (has_words & ~has_number) | is_empty
        above = slice(0, int(is_note.argmin()))
        units = [" ".join(cells[above].to_pylist()[:3]).strip() for cells in self.cells]
        return replace(self._take(np.flatnonzero(~is_note)), units=units)

    @cached_property
    def _named_columns(self) -> list[TextColumn]:
        return [column for key in self.options.variables if (column := self.find(key))]

    def _take(self, rows: np.ndarray) -> "TextTable":
        return replace(self, cells=[cells.take(rows) for cells in self.cells], rows=self.rows[rows])

    def _only(self, indices: list[int], complaint: str) -> TextColumn:
        first, *others = indices
        for other in others:
            if not self.cells[first].equals(self.cells[other]):
                headers = self.layout.headers
                raise self.error(f"the columns '{headers[first]}' and '{headers[other]}' {complaint}")
        return TextColumn(self, first)

    def _not_found(self, key: str) -> InputError:
        headers = list(filter(None, self.layout.headers))
        cause = not_found(key, self.options.variables.get(key, ()), headers, "column")
        return self.error(f"{cause}. {SET_ENCODING}" if UNKNOWN_LETTER in cause else cause)


def read_table(member: Member, options: TableOptions) -> TextTable:
    named = [name for names in options.variables.values() for name in names]
    layout = find_layout(member, read_text(member, options.encoding), named)
    cells = layout.columns()
    return TextTable(layout, options, cells, np.arange(len(cells[0])), [""] * len(cells))
