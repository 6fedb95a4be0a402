"""Where a text table starts, and how its cells are parted."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice

import pyarrow as pa
import pyarrow.csv

from reportgen.readers.files.containers import Member
from reportgen.readers.tables.names import meaning_of, words_of

BLANKS = " "  # as a delimiter: any run of spaces and tabs
_DELIMITERS = ("\t", ";", ",", "|", BLANKS)
_PREAMBLE_LINES = 2000
_LONGEST_HEADER = 100_000
_CORE = frozenset({"time", "lat", "lon", "sss"})
_COMMENT = re.compile(r"\n[ \t]*(?:#(?![A-Z/0]{3,8}[!?]|N/A)|//|%)[^\n]*")  # not Excel's #N/A
_BLANK_PARTED = re.compile(r'"[^"]*"|\S+(?: +[(\[][^)\]]*[)\]])*')
_NO_TABLE = (
    "there is no table in this file: no line such as time,lat,lon,sss with rows of numbers below it. "
    "If it holds notes, move it away or leave it out of `files`"
)


@dataclass(frozen=True)
class Layout:
    member: Member
    preamble: str
    headers: list[str]
    delimiter: str
    body: str  # from the end of the header's line; comments are emptied, so that lines keep their numbers
    header_line: int

    def columns(self) -> list[pa.Array]:
        """Every cell below the header, as text."""
        names = [str(index) for index in range(len(self.headers))]
        if self.delimiter != BLANKS and self.body.count('"') % 2 == 0 and ' "' not in self.body:
            try:
                table = pyarrow.csv.read_csv(
                    io.BytesIO(self.body.encode(errors="replace")),
                    pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
                    pyarrow.csv.ParseOptions(delimiter=self.delimiter, newlines_in_values=True),
                    pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
                )
                return [column.combine_chunks() for column in table.columns]
            except pa.ArrowInvalid:
                pass  # rows of unequal length need a closer look
        columns: list[list[pa.Array]] = [[pa.array([], pa.large_string())] for _ in names]
        rows = self._even_rows()
        while block := list(islice(rows, 20_000)):
            for column, cells in zip(columns, zip(*block, strict=True), strict=True):
                column.append(pa.array(cells, pa.large_string()))
        return [pa.concat_arrays(column) for column in columns]

    def line_of(self, row: int) -> int:
        return next(islice(self._rows(), row, None), (self.header_line, []))[0]

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        body = self.body
        if self.delimiter == BLANKS:
            body = body.replace("\t", " ").replace(" \n", "\n")
        reader = csv.reader(io.StringIO(body), delimiter=self.delimiter, skipinitialspace=True)
        line = self.header_line
        try:
            for cells in reader:
                if cells:
                    if "\n" in cells[-1] and body.count('"') % 2:
                        raise csv.Error
                    yield line, cells
                line = self.header_line + reader.line_num
        except csv.Error:
            raise self.member.error(f"line {line} opens a quotation that is never closed. Mend it") from None

    def _even_rows(self) -> Iterator[list[str]]:
        width = len(self.headers)
        unfinished = self.header_line + self.body.count("\n")
        for line, cells in self._rows():
            if len(cells) == width:
                yield cells
                continue
            shifted = self.delimiter == BLANKS and line != unfinished and _is_data(cells)
            if (any(map(str.strip, cells[width:])) and _is_data(cells)) or (shifted and len(cells) < width):
                raise self.member.error(
                    f"line {line} has {len(cells)} cells and the header has {width}, so its columns "
                    "cannot be told apart. Mend the line, or save the table with semicolons between cells"
                )
            if line == unfinished and len(cells) < width:
                cells[-1] = ""  # the file was cut, perhaps within a number
            yield (cells + [""] * width)[:width]


def find_layout(member: Member, text: str, named: Collection[str]) -> Layout:
    """The header is the first line that names the most of time, position and salinity, or of `named`."""
    block_end = text.find("\n*/") + 1 if text.startswith("/*") else 0  # PANGAEA's description
    lines = text[block_end:].split("\n", _PREAMBLE_LINES)[:_PREAMBLE_LINES]
    wanted = {"".join(words_of(name)) for name in named}
    best, found = (0.0, False), None
    for index, line in enumerate(lines):
        for delimiter in _DELIMITERS:
            cells = _header_cells(line, delimiter)
            # A comment may list the columns too, and does so before the header itself.
            score = (_score(cells, wanted), not line.lstrip().startswith(("#", "//")))
            if score[0] >= 2 and score > best:
                best, found = score, (index, delimiter, cells)
        if found and best[0] >= 3 and index > found[0] and _is_data(_header_cells(line, found[1])):
            break
    index, delimiter, headers = found or _first_full_line(member, lines)
    start = block_end + sum(len(line) + 1 for line in lines[:index])
    body = text[start + len(lines[index]) :]
    if "#" in body or "%" in body or "\n//" in body:
        body = _COMMENT.sub("\n", body)
    if _is_prose(body, delimiter, len(headers)):
        raise member.error(_NO_TABLE)
    return Layout(member, text[:start], headers, delimiter, body, text.count("\n", 0, start) + 1)


def _header_cells(line: str, delimiter: str) -> list[str]:
    if len(line) > _LONGEST_HEADER or delimiter not in line:
        return []
    line = re.sub(r"^ *(%HEADER|[#%]+) *(?=[\w\"])", "", line)
    if delimiter == BLANKS:
        return [cell.strip('"') for cell in _BLANK_PARTED.findall(line)]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]


def _score(cells: list[str], wanted: set[str]) -> float:
    if len(cells) < 3 or sum(map(_is_number, cells)) > len(cells) / 3:
        return 0
    roles = {meaning_of(cell).role for cell in cells}
    if roles & {"date", "year"}:
        roles.add("time")
    # Names such as LATITUDE_TSG are not taken as columns, but they do mark the header.
    roles |= {word[:3] for cell in cells for word in words_of(cell)[:1] if word[:3] in ("lat", "lon")}
    return len(roles & _CORE) + len({"".join(words_of(cell)) for cell in cells} & wanted)


def _is_number(cell: str) -> bool:
    return bool(re.match(r"\s*[-+−]?[.,]?\d", cell))


def _is_data(cells: list[str]) -> bool:
    return sum(map(_is_number, cells)) >= 3


def _is_prose(body: str, delimiter: str, width: int) -> bool:
    """Notes may mention the columns' names, but no line below them is a row."""
    lines = (line[0].expandtabs() if delimiter == BLANKS else line[0] for line in re.finditer(".+", body))
    rows = (_header_cells(line, delimiter) for line in lines)
    return bool(re.search(r"\w", body)) and not any(
        _is_data(cells) or (len(cells) >= width and (delimiter != BLANKS or _is_number(cells[0])))
        for cells in rows
    )


def _first_full_line(member: Member, lines: list[str]) -> tuple[int, str, list[str]]:
    """With no known name in sight, the first line as wide as most, so that a message can list its cells."""
    for delimiter in _DELIMITERS:
        rows = [_header_cells(line, delimiter) for line in lines[:200]]
        [(width, count)] = Counter(map(len, filter(None, rows))).most_common(1) or [(0, 0)]
        if width >= 3 and count * 2 >= sum(bool(line.strip()) for line in lines[:200]):
            index = next(index for index, cells in enumerate(rows) if len(cells) == width)
            if _is_data(rows[index]):
                raise member.error("the table has no header. Add a first line such as: time,lat,lon,sss")
            return index, delimiter, rows[index]
    raise member.error(_NO_TABLE)
