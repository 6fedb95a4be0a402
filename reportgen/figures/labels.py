"""Names and footnote marks, the same in figures, tables and captions."""

from reportgen.analysis.results import ComparisonRow, Summary
from reportgen.analysis.views.records import LatitudeBand
from reportgen.catalog.analysis import Band

MARKS = {"ingests": "†", "lacking": "‡", "platforms": "§", "months": "¶"}
SSS_UNITS = "pss"
DELTA_LABEL = f"ΔSSS ({SSS_UNITS})"
SSS_LABEL = f"SSS ({SSS_UNITS})"
STD_LABEL = f"Std ({SSS_UNITS})"


def literal(text: str) -> str:
    """Escape a user's text for matplotlib, which takes what stands between dollar signs for mathematics."""
    return text.replace("$", r"\$")


def marked(label: str, **applies: bool) -> str:
    """Add to a label the footnote marks that apply, named as in `MARKS`."""
    return "\xa0".join([label, *(MARKS[mark] for mark, wanted in applies.items() if wanted)])


def row_name(row: ComparisonRow) -> str:
    """Name a row of a comparison, and mark it if it is simulated or not independent."""
    tagged = row.simulated and "simulated" not in row.name.lower()
    return marked(row.name + " (simulated)" * tagged, ingests=row.ingests)


def platform_name(name: str) -> str:
    return name or "(no name)"


def band_name(band: Band | LatitudeBand, summary: Summary) -> str:
    """Name a band of latitude, in one hemisphere if the other has no pairs."""
    if band.low == 0:
        return f"{band.high:g}°S–{band.high:g}°N"
    if view := summary.map_view:
        for side, alone in (("N", view.extent.south > -band.low), ("S", view.extent.north < band.low)):
            if alone and (view.extent.north + view.extent.south >= 0) == (side == "N"):
                return f"{band.low:g}°{side}–{band.high:g}°{side}"
    return f"{band.low:g}°–{band.high:g}°, north and south"


def why_band_is_empty(band: Band | LatitudeBand) -> str:
    if band.low == 0:
        return f"No pairs between {band.high:g}°S and {band.high:g}°N"
    return f"No pairs between {band.low:g}° and {band.high:g}° in either hemisphere"


def latitude_name(lat: float, _position: float = 0) -> str:
    return f"{abs(lat):g}°{'N' if lat > 0 else 'S' if lat < 0 else ''}"


def longitude_name(lon: float) -> str:
    lon = round((lon + 180) % 360 - 180, 6)
    return f"{abs(lon):g}°{'' if lon in (0, -180) else 'E' if lon > 0 else 'W'}"
