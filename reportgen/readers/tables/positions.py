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
_HEMISPHERES = {"lat": ("N|north|nord", "S|south|sud"), "lon": ("E|east|est", "W|O|west|ouest")}
_BACKWARD_WORDS = {"lat": {"s", "south", "sud"}, "lon": {"w", "west", "ouest"}}
_FORWARD_WORDS = {"n", "north", "nord", "e", "east", "est"}
_HEMISPHERE_WORD = re.compile(
    r"[nsewo]{1,2}|north|south|east|west|nord|sud|est|ouest|hem\w*|h|dir\w*|ref|ind\w*|sign|card\w*|or"
    r"|(lat|lon)\w*|gps|unnamed|\d+"
)
# Away from its coordinate, a column must say more: "dir" or "wind_ew" may be the wind's.
_HEMISPHERE_NAME = (
    r"(KEYg?(itude)?)?(hem[a-z]*|ns|sn|ew|we|eo|northsouth|eastwest)(KEY[a-z]*)?\d?"
    r"|KEYg?(itude)?(dir|ref|sign)[a-z]*"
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
    for part, per_degree in (("minutes", 60), ("seconds", 3600)):
        if fraction := table.find(f"{key}_{part}"):
            degrees = np.copysign(abs(degrees) + abs(numbers(fraction)) / per_degree, degrees)
    index = column.decide("hemisphere", lambda: _hemisphere_column(table, key))
    if index is not None:
        letters, (forward, backward) = TextColumn(table, index), _HEMISPHERES[key]
        degrees[~letters.matches(f"(?i)^({forward}|{backward})$")] = np.nan
        return np.where(letters.matches(f"(?i)^({forward})$"), degrees, -abs(degrees))
    words = set(words_of(column.label))
    if words & _BACKWARD_WORDS[key] and not words & _FORWARD_WORDS:
        has_signs = column.decide("has signs", (degrees < 0).any)
        if has_signs or "-" in column.label or "neg" in column.label.lower():
            return degrees  # the header tells what a minus sign means
        return -degrees
    return degrees


def _hemisphere_column(table: TextTable, key: str) -> int | None:
    """Find a coordinate's hemisphere: a column that is named so, or letters that follow the coordinate.

    Letters with a name of their own count only if both coordinates have them, and neither has a sign.
    """
    if letters := _letters_beside(table, key):
        if all(_HEMISPHERE_WORD.fullmatch(word) for word in words_of(letters.header)):
            return letters.index
        if all(_letters_beside(table, k) and not table.require(k).matches("^-").any() for k in _HEMISPHERES):
            return letters.index
    name = re.compile(_HEMISPHERE_NAME.replace("KEY", key))
    named = (column for column in table.columns if name.fullmatch("".join(words_of(column.header))))
    return next((column.index for column in named if _holds_hemispheres(column, key)), None)


def _letters_beside(table: TextTable, key: str) -> TextColumn | None:
    last = table.find(f"{key}_seconds") or table.find(f"{key}_minutes") or table.require(key)
    if last.index + 1 == len(table.cells):
        return None
    beside = TextColumn(table, last.index + 1)
    return beside if _holds_hemispheres(beside, key) else None


def _holds_hemispheres(column: TextColumn, key: str) -> bool:
    letters = f"(?i)^({'|'.join(_HEMISPHERES[key])})$"
    if not np.any(pc.match_substring_regex(column.spread(), letters)):
        return False
    is_located = np.isfinite(numbers(column.table.require(key), _angle))
    return bool(column.matches(f"{letters}|^$")[is_located].all())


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
