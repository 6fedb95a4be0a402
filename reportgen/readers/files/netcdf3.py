"""The size that a NetCDF-3 header promises. The library pads a shorter file with zeros and says nothing."""

from math import prod
from typing import BinaryIO

_TYPE_BYTES = dict(enumerate((1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8), start=1))


class _Header:
    def __init__(self, stream: BinaryIO) -> None:
        self.stream = stream
        version = stream.read(4)[3]
        self.count_bytes = 8 if version == 5 else 4
        self.offset_bytes = 4 if version == 1 else 8

    def number(self, size: int = 0) -> int:
        data = self.stream.read(size or self.count_bytes)
        if len(data) < (size or self.count_bytes):
            raise EOFError
        return int.from_bytes(data, "big")

    def items(self) -> range:
        self.number(4)  # the list's tag
        return range(self.number())

    def skip(self, item_bytes: int = 1) -> None:
        self.stream.seek(_padded(self.number() * item_bytes), 1)

    def skip_attributes(self) -> None:
        for _ in self.items():
            self.skip()
            self.skip(_TYPE_BYTES[self.number(4)])


def _padded(size: int) -> int:
    return size + -size % 4


def promised_bytes(stream: BinaryIO) -> int | None:
    """Where the last value ends, or None if the header itself is cut short or damaged."""
    try:
        return _end_of_data(_Header(stream))
    except (EOFError, LookupError, OverflowError, OSError, ValueError):
        return None


def _end_of_data(header: _Header) -> int:
    records = header.number()
    if records == 256**header.count_bytes - 1:  # written as a stream: the count is not known
        records = 0
    lengths = []
    for _ in header.items():
        header.skip()
        lengths.append(header.number())
    header.skip_attributes()
    fixed: list[tuple[int, int]] = []
    per_record: list[tuple[int, int]] = []
    for _ in header.items():
        header.skip()
        shape = [lengths[header.number()] for _ in range(header.number())]
        header.skip_attributes()
        size = _TYPE_BYTES[header.number(4)] * prod(filter(None, shape))
        header.number()  # the padded size, which overflows for large variables
        (per_record if 0 in shape else fixed).append((header.number(header.offset_bytes), size))
    stride = sum(_padded(size) for _, size in per_record) if len(per_record) != 1 else per_record[0][1]
    ends = [begin + size for begin, size in fixed]
    ends += [begin + (records - 1) * stride + size for begin, size in per_record if records]
    return max(ends, default=0)
