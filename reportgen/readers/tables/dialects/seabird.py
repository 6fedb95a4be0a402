"""Sea-Bird's converted files (.cnv) of casts, moored sensors and thermosalinographs."""

import re
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

from reportgen.readers.tables.decoding import TextFile
from reportgen.readers.tables.delimited import BLANKS, DelimitedBody
from reportgen.readers.tables.dialects.matching import matching, standard_columns
from reportgen.readers.tables.layout import Dialect, Layout

_FIELD_WIDTH = 11
_STAMP = r" *= *([A-Za-z]{3}) +(\d+) +(\d{4}) +(\d\d:\d\d:\d\d)"
_NMEA_START = rf"# start_time{_STAMP} *\[NMEA"
_NMEA_HEADER = rf"\* NMEA UTC \(Time\){_STAMP}"
_INSTRUMENT_START = rf"# start_time{_STAMP} *\[Instrument"
# Best first. A start_time that names no source is the computer's clock, which may be on local time.
_STARTS = (
    _NMEA_START,
    rf"# start_time{_STAMP} *\[System UTC",
    _INSTRUMENT_START,
    _NMEA_HEADER,
    rf"\* System UTC{_STAMP}",
    rf"# start_time{_STAMP}",
)
_SAME_TIME = timedelta(minutes=10)  # the header is written a little before the first scan
_WIDEST_ZONE = timedelta(hours=14) + _SAME_TIME
_START, _BY_NMEA, _BY_INSTRUMENT = (
    f"{clock} time in the header" for clock in ("start", "NMEA", "instrument")
)
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
# Best first: the NMEA time, the computer's, and then the instrument's.
_CLOCKS = {
    "timeN": "seconds since 1970-01-01 00:00:00 UTC",
    "timeQ": "seconds since 2000-01-01 00:00:00 UTC",
    "timeY": "seconds since 1970-01-01",
    "timeK": "seconds since 2000-01-01",
    "timeS": "seconds since {start}",
    "timeM": "minutes since {start}",
    "timeH": "hours since {start}",
    "timeJ|timeJV2|timeSCP": "days since {last_year}-12-31",
}


def layout(file: TextFile) -> Layout | None:
    """Lay out a file whose header names its columns one by one, and ends with *END*."""
    text = file.head
    if not text.lstrip().startswith(("*", "#")) or not (end := re.search(r"(?m)^\*END\*.*\n?", text)):
        return None
    header = text[: end.start()]
    if not (described := re.findall(r"(?m)^# name \d+ = *([^:\n]+):?(.*)", header)):
        return None
    if re.search(r"# file_type = binary", header):
        raise file.member.error("this .cnv file is binary. Convert it to ASCII with Sea-Bird's Translate")
    names = [name.strip() for name, _ in described]
    units = {
        i: "".join(re.findall(r"\[(?:[^\]]*, *)?([^\]]*)\]", about)[:1])
        for i, (_, about) in enumerate(described)
    }
    columns = standard_columns(
        names,
        lat="latitude",
        lon="longitude",
        sss="sal00 sal11 sal gsw_saA0",
        sst=r"t3890C t38_90C t090C? t068C? t\w*(90|68)C t\w*(90|68)F",
        pressure=r"pr[DdS]?M pr[DdS]?E pr\w*",
        depth="dep[SF]M dep[SF]F depS",
    )
    bad = re.search(r"# bad_flag = *(\S+)", header)
    rejects = dict.fromkeys(matching(names, "flag"), "^$|[1-9].*e") | dict.fromkeys(
        matching(names, "pumps"), "^0$"
    )
    dialect = Dialect(
        "Sea-Bird .cnv file",
        {"pressure": (), "depth": (), "date": ()} | columns,
        aliases=dict.fromkeys(range(len(names)), ""),
        units=units,
        fills=f"^{re.escape(bad[1] if bad else '-9.990e-29')}$",
        rejects=rejects,
        thermometers=dict(zip(matching(names, "sal11"), matching(names, "t1(90|68)C"), strict=False)),
        cast=(),
        is_intake=bool(re.search(r"Sea-Bird SBE ?(21|45)\b", header)),
        is_unedited=not re.search("# (binavg|loopedit|section)_", header),
    )
    body = DelimitedBody(file, end.end(), BLANKS, len(names), mend=partial(_parted, len(names)))
    return _with_place(_with_time(Layout(file.member, names, body, dialect=dialect), header), header)


def _with_time(layout: Layout, header: str) -> Layout:
    """Choose the clock. The instrument's may be on local time, so the NMEA time overrules it."""
    own, nmea = _stated(header, _INSTRUMENT_START), _stated(header, _NMEA_START, _NMEA_HEADER)
    apart = abs(own - nmea) if own and nmea else timedelta(0)
    # Further apart than any time zone, the NMEA time is that of a later upload.
    start = nmea if _SAME_TIME < apart <= _WIDEST_ZONE else _stated(header, *_STARTS)
    by_nmea = nmea and f"{nmea} UTC"  # so that `time_zone` leaves it alone
    origin = by_nmea if start == nmea else start
    for name, stamp in ((_BY_NMEA, by_nmea), (_BY_INSTRUMENT, own)):
        if stamp:  # for the catalog to choose from
            layout = layout.with_constant(name, name, str(stamp))
    units = {
        index: unit.format(start=origin, last_year=start and start.year - 1)
        for pattern, unit in _CLOCKS.items()
        for index in matching(layout.own_headers, pattern)
        if start or "{" not in unit
    }
    if units:
        dialect = layout.dialect
        columns = {**dialect.columns, "time": tuple(units)[:1]}
        layout = replace(layout, dialect=replace(dialect, columns=columns, units={**dialect.units, **units}))
    elif start:
        layout = layout.with_constant("time", _START, str(origin))
    return _with_doubt(layout, start == nmea) if apart > _SAME_TIME else layout


def _with_doubt(layout: Layout, starts_by_nmea: bool) -> Layout:
    serving = layout.headers[layout.dialect.columns["time"][0]]
    if matching([serving], "time[NQY]"):
        return layout
    is_nmea = starts_by_nmea and matching([serving], "time[SMH]", _START)
    used, other = ("NMEA time", _BY_INSTRUMENT) if is_nmea else ("instrument's clock", _BY_NMEA)
    warning = (
        f"The instrument's clock and the NMEA time differ by more than 10 minutes, and the {used} was used. If "
        f"that is right, set `variables: {{time: {serving}}}`. For a cast, `variables: {{time: {other}}}` uses "
        "the other."
    )
    return replace(layout, dialect=replace(layout.dialect, warnings={"time": warning}))


def _stated(header: str, *patterns: str) -> datetime | None:
    for pattern in patterns:
        if stamp := re.search(pattern, header):
            month, day, year, clock = stamp.groups()
            try:
                return datetime.fromisoformat(
                    f"{year}-{_MONTHS.index(month.lower()) + 1:02}-{day:0>2} {clock}"
                )
            except ValueError:
                continue
    return None


def _with_place(layout: Layout, header: str) -> Layout:
    """Add the position from the GPS, or as the operator typed it with a hemisphere or a sign, and the ship."""
    for key, name, letters in (("lat", "Latitude", "NS"), ("lon", "Longitude", "EW")):
        angle = rf"(\d[^\n{letters}]*[{letters}]|[{letters}] *\d.*?|[-+]?\d+\.\d+) *$"
        stated = re.search(rf"(?m)^\* NMEA {name} *= *{angle}", header) or re.search(
            rf"(?mi)^\*\* *{key}[a-z.]* *[:=]? *{angle}", header
        )
        if stated and key not in layout.dialect.columns:
            layout = layout.with_constant(key, f"{name} in the header", re.sub(" +", " ", stated[1]))
    if ship := re.search(r"(?mi)^\*\* *(?:ship|vessel)(?: name)? *[:=] *(\S.*)", header):
        layout = layout.with_constant("platform", "Ship in the header", ship[1].strip())
    return layout


def _parted(count: int, text: str) -> str:
    """Put blanks between values that fill their fields, and so touch."""
    lines = text.split("\n")
    for number, line in enumerate(lines):
        if len(line) == count * _FIELD_WIDTH and len(line.split()) < count:
            lines[number] = " ".join(line[i : i + _FIELD_WIDTH] for i in range(0, len(line), _FIELD_WIDTH))
    return "\n".join(lines)
