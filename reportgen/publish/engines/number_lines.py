"""The numbers of a table row as one line of text, spaced so that the columns line up.

WeasyPrint spends as long on a cell as on a whole line, and a report can have 4,000 cells of numbers.
"""

from collections.abc import Sequence
from functools import cache

from fontTools.ttLib import TTFont

from reportgen.publish.document.model import TableColumn
from reportgen.publish.engines.assets import FONTS, font_file

_EM_MM = 9 * 25.4 / 72
_SPACE, _HAIR_SPACE = " ", "\u200a"


def number_line(texts: Sequence[str], columns: Sequence[TableColumn], weight: str = "normal") -> str:
    """Set flush right in Reportgen Serif without kerning, each text ends where its column does."""
    widths = _widths(weight)
    line, reach, edge = "", 0.0, 0.0  # built from the right, in ems
    for text, column in zip(reversed(texts), reversed(columns), strict=True):
        if line:
            spaces = max(int((edge - reach) / widths[_SPACE]), 1)
            hairs = round((edge - reach - spaces * widths[_SPACE]) / widths[_HAIR_SPACE])
            text += _SPACE * spaces + _HAIR_SPACE * hairs
        line = text + line
        reach += sum(widths[character] for character in text)
        edge += column.width_mm / _EM_MM
    return line


@cache
def _widths(weight: str) -> dict[str, float]:
    with TTFont(font_file(FONTS["Reportgen Serif", weight, "normal"]), lazy=True) as font:
        em, metrics = font["head"].unitsPerEm, font["hmtx"]
        widths = {chr(point): metrics[glyph][0] / em for point, glyph in font.getBestCmap().items()}
    return {_HAIR_SPACE: 1 / 16} | widths  # what HarfBuzz gives it in a font that has none
