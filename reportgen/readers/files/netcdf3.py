"""The size that a NetCDF-3 header promises. The library pads a shorter file with zeros and says nothing."""

import struct
from math import prod
from typing import BinaryIO

_TYPE_BYTES = dict(enumerate((1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8), start=1))
_FIRST_BYTES = 65_536  # most headers are shorter
_MOST_BYTES = 200_000_000  # a damaged header must not bring a huge file into memory
_SHORT, _LONG = struct.Struct(">I"), struct.Struct(">Q")


class _Header:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, 4
        self.count = _LONG if data[3] == 5 else _SHORT
        self.offset = _SHORT if data[3] == 1 else _LONG
        self._type_and_count = struct.Struct(f">I{self.count.format[1]}")

    def number(self, kind: struct.Struct | None = None) -> int:
        kind = kind or self.count
        self.at += kind.size
        return kind.unpack_from(self.data, self.at - kind.size)[0]

    def items(self) -> range:
        self.at += 4  # the list's tag
        return range(self.number())

    def skip_name(self) -> None:
        size = self.number()
        self.at += _padded(size)

    def skip_attributes(self) -> None:
        """Pass a list of attributes. This is written for speed: a small Argo file has three hundred."""
        items = self.items()
        data, at, step = self.data, self.at, self.count.size
        name_size, type_and_count = self.count.unpack_from, self._type_and_count.unpack_from
        for _ in items:
            at += step + (name_size(data, at)[0] + 3 & -4)
            kind, count = type_and_count(data, at)
            at += 4 + step + (_TYPE_BYTES[kind] * count + 3 & -4)
        self.at = at


def _padded(size: int) -> int:
    return size + -size % 4


def promised_bytes(stream: BinaryIO) -> int | None:
    """Find where the last value ends. The result is None if the header itself is cut short or damaged."""
    data = b""
    while len(data) < _MOST_BYTES and (more := stream.read(_FIRST_BYTES + 3 * len(data))):
        data += more
        try:
            return _end_of_data(_Header(data))
        except struct.error:
            continue  # the header goes on
        except (LookupError, OverflowError):
            break
    return None


def _end_of_data(header: _Header) -> int:
    records = header.number()
    if records == 256**header.count.size - 1:  # written as a stream: the count is not known
        records = 0
    lengths = []
    for _ in header.items():
        header.skip_name()
        lengths.append(header.number())
    header.skip_attributes()
    fixed: list[tuple[int, int]] = []
    per_record: list[tuple[int, int]] = []
    for _ in header.items():
        header.skip_name()
        shape = [lengths[header.number()] for _ in range(header.number())]
        header.skip_attributes()
        size = _TYPE_BYTES[header.number(_SHORT)] * prod(filter(None, shape))
        header.number()  # the padded size, which overflows for large variables
        (per_record if 0 in shape else fixed).append((header.number(header.offset), size))
    stride = sum(_padded(size) for _, size in per_record) if len(per_record) != 1 else per_record[0][1]
    ends = [begin + size for begin, size in fixed]
    ends += [begin + (records - 1) * stride + size for begin, size in per_record if records]
    return max(ends, default=0)
