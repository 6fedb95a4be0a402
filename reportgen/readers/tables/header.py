"""Finding the header of a text table, and the separator of its cells."""

import csv
import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from reportgen.readers.tables.decoding import TextFile
from reportgen.readers.tables.delimited import BLANKS, DelimitedBody, is_data, is_number, without_comments
from reportgen.readers.tables.layout import Layout
from reportgen.readers.tables.names import meaning_of, words_of

NO_TABLE = (
    "there is no table in this file: no line such as time,lat,lon,sss with rows of numbers below it. "
    "If it holds notes, move it away or leave it out of `files`"
)
_DELIMITERS = ("\t", ";", ",", "|", BLANKS)
_PREAMBLE_LINES = 2000
_LONGEST_HEADER = 100_000
_CORE = frozenset({"time", "lat", "lon", "sss"})
_BLANK_PARTED = re.compile(r'"[^"]*"|\S+(?: +[(\[][^)\]]*[)\]])*')
# The end of a description that is too long to search line by line, in PANGAEA's, ODV's and SOCAT's files.
_DESCRIPTION = re.compile(
    r"/\*.*?\n\*/|(?://[^\n]*\n){100,}(?=[^/])|.*?\n(?=Expocode\t[^\n]*\tyr\tmon\t)", re.S
)


class _Header(NamedTuple):
    line: int
    delimiter: str
    cells: list[str]


def find_layout(file: TextFile, named: Collection[str]) -> Layout:
    """Take as the header the first line that names the most of time, position, salinity and `named`."""
    text = file.head
    may_be_described = text.startswith(("/*", "//")) or "\tyr\tmon\t" in text
    skipped = found.end() if may_be_described and (found := _DESCRIPTION.match(text)) else 0
    lines = text[skipped:].split("\n", _PREAMBLE_LINES)[:_PREAMBLE_LINES]
    wanted = {"".join(words_of(name)) for name in named}
    index, delimiter, headers = _best_header(lines, wanted) or _first_full_line(file, lines)
    start = skipped + sum(len(line) + 1 for line in lines[:index])
    below = start + len(lines[index]) + 1
    if _is_prose(without_comments(text[below:]), delimiter, len(headers)):
        raise file.member.error(NO_TABLE)
    body = DelimitedBody(file, below, delimiter, len(headers))
    return Layout(file.member, headers, body, text[:start], "".join(lines[index + 1 : index + 2]))


def split_line(line: str, delimiter: str) -> list[str]:
    """Split a header into its cells. The result is empty if the line does not have the delimiter."""
    if len(line) > _LONGEST_HEADER or delimiter not in line:
        return []
    line = re.sub(r"^ *(%HEADER|[#%]+) *(?=[\w\"])", "", line)
    if delimiter == BLANKS:
        return [cell.strip('"') for cell in _BLANK_PARTED.findall(line)]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]


def _best_header(lines: list[str], wanted: set[str]) -> _Header | None:
    best, found = (0, False, False), None
    for index, line in enumerate(lines):
        is_comment = _is_comment(line)
        for header in _splits(lines, index):
            if (score := _score(header.cells, wanted)) < 2:
                continue
            fits = _fits_the_rows(header, lines)
            # A comment serves only where the rows have no header of their own.
            replaces_comment = found and fits and not is_comment and _is_comment(lines[found.line])
            if (score, not is_comment, fits) > best or replaces_comment:
                best, found = (score, not is_comment, fits), header
        is_row = (
            found and index > found.line and not is_comment and is_data(split_line(line, found.delimiter))
        )
        if is_row and (best[0] >= 3 or (found and best[2] and index > found.line + 50)):
            break
    return found


def _splits(lines: list[str], index: int) -> list[_Header]:
    """Split a line in each possible way. Where a separator parts it and the rows alike, blanks do not."""
    splits = [
        _Header(index, sign, cells) for sign in _DELIMITERS if (cells := split_line(lines[index], sign))
    ]
    parted = [header for header in splits if header.delimiter != BLANKS]
    is_parted = any(len(header.cells) >= 3 and _fits_the_rows(header, lines) for header in parted)
    return parted if is_parted else splits


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "//", "%"))


def _fits_the_rows(header: _Header, lines: list[str]) -> bool:
    below = (line for line in lines[header.line + 1 : header.line + 5] if not _is_comment(line))
    rows = (split_line(line, header.delimiter) for line in below)
    return any(len(row) == len(header.cells) and sum(map(is_number, row)) >= 2 for row in rows)


def _score(cells: list[str], wanted: set[str]) -> int:
    if len(cells) < 2 or sum(map(is_number, cells)) > len(cells) / 3:
        return 0
    roles = {meaning_of(cell).role for cell in cells}
    if roles & {"date", "year"}:
        roles.add("time")
    # Names such as LATITUDE_TSG are not taken as columns, but they do mark the header.
    roles |= {word[:3] for cell in cells for word in words_of(cell)[:1] if word[:3] in ("lat", "lon")}
    return len(roles & _CORE) + len({"".join(words_of(cell)) for cell in cells} & wanted)


def _is_prose(body: str, delimiter: str, width: int) -> bool:
    """Tell notes, which may mention the columns' names, from a table: no line below them is a row."""
    lines = (line[0].expandtabs() if delimiter == BLANKS else line[0] for line in re.finditer(".+", body))
    rows = (split_line(line, delimiter) for line in lines)
    return bool(re.search(r"\w", body)) and not any(
        is_data(cells)
        or (len(cells) >= width and ((delimiter != BLANKS and width > 2) or is_number(cells[0])))
        for cells in rows
    )


def _first_full_line(file: TextFile, lines: list[str]) -> _Header:
    """Take the first line as wide as most, where no name is known, so that a message can list its cells."""
    for delimiter in _DELIMITERS:
        rows = [split_line(line, delimiter) for line in lines[:200]]
        [(width, count)] = Counter(map(len, filter(None, rows))).most_common(1) or [(0, 0)]
        if width >= 3 and count * 2 >= sum(bool(line.strip()) for line in lines[:200]):
            index = next(index for index, cells in enumerate(rows) if len(cells) == width)
            if is_data(rows[index]):
                raise file.member.error("the table has no header. Add a first line such as: time,lat,lon,sss")
            return _Header(index, delimiter, rows[index])
    raise file.member.error(NO_TABLE)
