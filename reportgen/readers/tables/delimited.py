"""Splitting the lines below a header into cells."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import pyarrow as pa
import pyarrow.csv

from reportgen.readers.tables.decoding import TextFile

BLANKS = " "  # as a delimiter: any run of spaces and tabs
_COMMENT = re.compile(r"\n[ \t]*(?:#(?![A-Z/0]{3,8}[!?]|N/A)|//|%)[^\n]*")  # not Excel's #N/A
_LONGEST_CELL = 200_000


def is_number(cell: str) -> bool:
    return bool(re.match(r"\s*[-+−]?[.,]?\d", cell))


def is_data(cells: list[str]) -> bool:
    return sum(map(is_number, cells)) >= 3


def without_comments(text: str) -> str:
    """Empty the lines that are comments, so that the others keep their numbers."""
    if "#" in text or "%" in text or "//" in text:
        return _COMMENT.sub("\n", "\n" + text)[1:]
    return text


@dataclass(frozen=True)
class DelimitedBody:
    file: TextFile
    start: int  # where in the text the first line below the header starts
    delimiter: str
    width: int
    end_mark: str = ""  # a line that starts so ends the table
    mend: Callable[[str], str] | None = None  # rewrites lines, and keeps their number

    def blocks(self) -> Iterator[list[pa.Array]]:
        for line, text in self._texts():
            yield self._columns(text, line)

    def place_of(self, row: int) -> str:
        lines = (line for first, text in self._texts() for line, _ in self._rows(text, first))
        return f"line {next(islice(lines, row, None), '?')}"

    def _texts(self) -> Iterator[tuple[int, str]]:
        """Yield blocks of whole rows, each with the number of its first line."""
        line, to_skip, held = self.file.head.count("\n", 0, self.start) + 1, self.start, ""
        for block in self.file.blocks():
            text, to_skip = without_comments(block[to_skip:]), max(to_skip - len(block), 0)
            end = re.search(rf"(?m)^[ \t\"]*{self.end_mark}", text) if self.end_mark else None
            text = text[: end.start()] if end else text
            held += self.mend(text) if self.mend else text
            if end:
                break
            if held and not self._ends_within_quotes(held):
                yield line, held
                line, held = line + held.count("\n"), ""
        if held:
            yield line, held

    def _ends_within_quotes(self, text: str) -> bool:
        before, quote, _ = text[-_LONGEST_CELL:].replace('""', "").rpartition('"')
        return bool(quote) and before.rstrip(" ")[-1:] in ("", "\n", self.delimiter)

    def _columns(self, text: str, line: int) -> list[pa.Array]:
        names = [str(index) for index in range(self.width)]
        if self.delimiter != BLANKS and text.count('"') % 2 == 0 and ' "' not in text:
            try:
                table = pyarrow.csv.read_csv(
                    io.BytesIO(text.encode(errors="replace")),
                    pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
                    pyarrow.csv.ParseOptions(delimiter=self.delimiter, newlines_in_values=True),
                    pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
                )
                return [column.combine_chunks() for column in table.columns]
            except pa.ArrowInvalid:
                pass  # rows of unequal length need a closer look
        columns: list[list[pa.Array]] = [[pa.array([], pa.large_string())] for _ in names]
        rows = self._even_rows(text, line)
        while block := list(islice(rows, 20_000)):
            for column, cells in zip(columns, zip(*block, strict=True), strict=True):
                column.append(pa.array(cells, pa.large_string()))
        return [pa.concat_arrays(column) for column in columns]

    def _rows(self, text: str, first: int) -> Iterator[tuple[int, list[str]]]:
        if self.delimiter == BLANKS:
            text = text.replace("\t", " ").replace(" \n", "\n")
        reader = csv.reader(io.StringIO(text), delimiter=self.delimiter, skipinitialspace=True)
        line, has_odd_quote = first, text.count('"') % 2
        try:
            for cells in reader:
                if cells:
                    if has_odd_quote and "\n" in cells[-1]:
                        raise csv.Error
                    yield line, cells
                line = first + reader.line_num
        except csv.Error:
            raise self.file.member.error(
                f"line {line} opens a quotation that is never closed. Mend it"
            ) from None

    def _even_rows(self, text: str, first: int) -> Iterator[list[str]]:
        width = self.width
        unfinished = first + text.count("\n")
        for line, cells in self._rows(text, first):
            if len(cells) == width:
                yield cells
                continue
            shifted = self.delimiter == BLANKS and line != unfinished and is_data(cells)
            if (any(map(str.strip, cells[width:])) and is_data(cells)) or (shifted and len(cells) < width):
                raise self.file.member.error(
                    f"line {line} has {len(cells)} cells and the header has {width}, so its columns "
                    "cannot be told apart. Mend the line, or save the table with semicolons between cells"
                )
            if line == unfinished and len(cells) < width:
                cells[-1] = ""  # the file was cut, perhaps within a number
            yield (cells + [""] * width)[:width]
