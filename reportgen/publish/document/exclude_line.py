"""The line of YAML that drops suspect platforms, written so that it can be copied from a page or a PDF."""

import re
from collections.abc import Sequence

from reportgen.analysis.findings.records import Suspect
from reportgen.catalog.insitu import Exclusion

# Characters that YAML reads otherwise, that a PDF engine may print otherwise, or at which a line could break.
_NEEDS_ESCAPE = re.compile(r"[^A-Za-z0-9 _.,:()/+#&%-]|(?<=-)-|(?<= ) ")
_LONGEST_LINE = 80  # characters; a printed line could otherwise break inside a date


def exclude_lines(suspects: Sequence[Suspect], existing: Sequence[Exclusion] = ()) -> list[str]:
    """Write an `exclude` key for the suspects. It replaces the catalog's list, so it repeats `existing`.

    >>> print(*exclude_lines([Suspect("6901", "offset", -1, None, 40, 9, 3, start="2020-03-01")]))
    exclude: [{platform: "6901", start: 2020-03-01}]
    """
    entries = [entry.model_dump(exclude_defaults=True) for entry in existing]
    entries += [{"platform": each.platform, "start": each.start, "end": each.end} for each in suspects]
    first, *others = map(_entry, entries)
    lines = [f"exclude: [{first}"]
    for entry in others:
        if len(lines[-1]) + len(entry) < _LONGEST_LINE:
            lines[-1] += f", {entry}"
        else:
            lines[-1:] = [f"{lines[-1]},", entry]
    return [*lines[:-1], f"{lines[-1]}]"]


def _entry(entry: dict[str, object]) -> str:
    values = {
        key: str(value) if key in ("start", "end") else _quoted(str(value))
        for key, value in entry.items()
        if value
    }
    if len(values) == 1:
        return values["platform"]
    return "{" + ", ".join(f"{key}: {value}" for key, value in values.items()) + "}"


def _quoted(text: str) -> str:
    return '"' + _NEEDS_ESCAPE.sub(_escaped, text) + '"'


def _escaped(match: re.Match[str]) -> str:
    code = ord(match[0])
    return f"\\x{code:02X}" if code <= 0xFF else f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"
