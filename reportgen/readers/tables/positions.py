"""Reading latitudes and longitudes, in decimal degrees or with minutes and a hemisphere."""

import re

import numpy as np
import pyarrow.compute as pc

from reportgen.geo.land import is_land
from reportgen.readers.tables.names import words_of
from reportgen.readers.tables.numbers import number, numbers
from reportgen.readers.tables.table import TextColumn, TextTable

_NUMBER = r"\d+(?:\.\d*)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEWO]?) ?(?P<minus>[-+]?)(?P<degrees>{_NUMBER})(?:[°º˚D :-]+(?P<minutes>{_NUMBER})"
    rf"(?:['′’M :-]+(?P<seconds>{_NUMBER}))?)?[°º˚'′’\"″” ]*(?P<after>[NSEWO]?)"
)
_EAST_OR_WEST = r"(?i)^[EW] ?\d|\d\W*[EW]$"
_HEMISPHERES = {"lat": ("N", "S"), "lon": ("E", "WO")}
_BACKWARD_WORDS = {"lat": {"s", "south", "sud"}, "lon": {"w", "west", "ouest"}}
_FORWARD_WORDS = {"n", "north", "nord", "e", "east", "est"}
_HEMISPHERE_WORD = re.compile(
    r"[nsewo]{1,2}|north|south|east|west|nord|sud|est|ouest|hem\w*|h|dir\w*|ref|ind\w*|sign|card\w*|or"
    r"|(lat|lon)\w*|gps|unnamed|\d+"
)
_FILLS = (99.0, 99.9, 99.99, 99.999, 99.9999)


def positions(table: TextTable) -> tuple[np.ndarray, np.ndarray]:
    """Read latitude and longitude. Columns that cannot be what they are called are an error."""
    lat_column, lon_column = table.require("lat"), table.require("lon")
    swap = (
        "Latitude and longitude seem to be swapped: mend the header, or set "
        f'`variables: {{lat: "{lon_column.header}", lon: "{lat_column.header}"}}`'
    )
    if np.any(pc.match_substring_regex(lat_column.spread(), _EAST_OR_WEST)):
        raise lat_column.error(int(lat_column.matches(_EAST_OR_WEST).argmax()), f"is not a latitude. {swap}")
    lat, lon = _degrees(lat_column, "lat"), _degrees(lon_column, "lon")
    if not table.is_survey:
        return lat, lon
    known = np.isfinite(lat + lon) & ~np.isin(abs(lat), _FILLS) & ~np.isin(abs(lat).round(), (999, 1000))
    known &= abs(lat) < 9999
    beyond = known & (abs(lat) > 90)
    if beyond.sum() > known.sum() / 20 and (abs(lon[beyond]) <= 90).all() and (abs(lat[beyond]) <= 360).all():
        if len(np.unique(lat[beyond])) > 1 or beyond.sum() > known.sum() / 2:
            raise lat_column.error(int(beyond.argmax()), f"is not a latitude. {swap}")
    elif beyond.sum() > known.sum() / 2:
        raise lat_column.error(
            int(beyond.argmax()), "is not a latitude. Write decimal degrees, such as 48.38, or 48°22.8'N"
        )
    are_named = table.options.variables.keys() >= {"lat", "lon"} or lat_column.is_constant
    if not are_named and _at_sea_only_if_swapped(lat[known], lon[known]):
        raise table.error(
            f"the positions are inland, such as latitude {lat[known][0]:g}, longitude {lon[known][0]:g}, and "
            f"would be at sea the other way round. {swap}"
        )
    return lat, lon


def _at_sea_only_if_swapped(lat: np.ndarray, lon: np.ndarray) -> bool:
    step = len(lat) // 100 + 1
    lat, lon = lat[::step], lon[::step]
    if not len(lat) or max(abs(lat).max(), abs(lon).max()) > 89:
        return False
    # Half a degree around, since a coarse shoreline puts harbours and estuaries on land.
    shifts = ((0, 0), (0.5, 0), (-0.5, 0), (0, 0.5), (0, -0.5))
    inland = all(is_land(lat + north, lon + east).mean() > 0.5 for north, east in shifts)
    return inland and is_land(lon, lat).mean() < 0.3


def _degrees(column: TextColumn, key: str) -> np.ndarray:
    table = column.table
    degrees = numbers(column, _angle)
    if minutes := table.find(f"{key}_minutes"):
        degrees = np.copysign(abs(degrees) + abs(numbers(minutes)) / 60, degrees)
    index = column.decide("hemisphere", lambda: _hemisphere_column(table, key))
    if index is not None:
        letters, (forward, backward) = TextColumn(table, index), _HEMISPHERES[key]
        degrees[~letters.matches(f"(?i)^[{forward}{backward}]$")] = np.nan
        return np.where(letters.matches(f"(?i)^{forward}$"), degrees, -abs(degrees))
    words = set(words_of(column.label))
    if words & _BACKWARD_WORDS[key] and not words & _FORWARD_WORDS:
        has_signs = column.decide("has signs", (degrees < 0).any)
        if has_signs or "-" in column.label or "neg" in column.label.lower():
            return degrees  # the header tells what a minus sign means
        return -degrees
    return degrees


def _hemisphere_column(table: TextTable, key: str) -> int | None:
    """Find the letters beside a coordinate. With a name of their own, they count only if both have them."""
    letters = _letters_beside(table, key)
    if not letters:
        return None
    is_named_so = all(_HEMISPHERE_WORD.fullmatch(word) for word in words_of(letters.header))
    return letters.index if is_named_so or _letters_beside(table, "lon" if key == "lat" else "lat") else None


def _letters_beside(table: TextTable, key: str) -> TextColumn | None:
    column = table.require(key)
    last = table.find(f"{key}_minutes") or column
    if last.index + 1 == len(table.cells):
        return None
    beside, letters = TextColumn(table, last.index + 1), f"(?i)^[{''.join(_HEMISPHERES[key])}]$"
    if not np.any(pc.match_substring_regex(beside.spread(), letters)):
        return None
    return beside if beside.matches(f"{letters}|^$")[np.isfinite(numbers(column, _angle))].all() else None


def _angle(text: str) -> float:
    match = _ANGLE.fullmatch(text.upper().replace(",", ".").replace("−", "-").replace("\xa0", " "))
    if not match:
        return number(text)
    minutes, seconds = float(match["minutes"] or 0), float(match["seconds"] or 0)
    if minutes > 60 or seconds > 60:
        return np.nan
    degrees = float(match["degrees"]) + minutes / 60 + seconds / 3600
    is_negative = match["minus"] == "-" or match["before"] + match["after"] in ("S", "W", "O")
    return -degrees if is_negative else degrees
