"""The rows of a table that are data, with the time and position of each."""

from typing import NamedTuple

import numpy as np

from reportgen.readers.tables.positions import positions
from reportgen.readers.tables.table import TextTable
from reportgen.readers.tables.times import time_columns, times


class Located(NamedTuple):
    table: TextTable
    time: np.ndarray
    lat: np.ndarray
    lon: np.ndarray


def locate(table: TextTable) -> Located:
    keys = [table.require("lat"), table.require("lon"), *time_columns(table).values()]
    table = table.without_notes(keys)
    return Located(table, times(table, time_columns(table)), *positions(table))
