"""Keeps a number and its unit on one line, on the page and in both PDF engines."""

import re
from collections.abc import Iterable

from reportgen.publish.document.model import TextRun

# WeasyPrint breaks a line after the slash of m/s unless this invisible character follows it.
WORD_JOINER = "\u2060"

_UNIT = r"%|‰|°C|K|[kcm]?m(?:/[sh])?|dbar|pss|[GM]Hz|s|min|h|(?:second|minute|hour|day|week|month|year)s?"
_AFTER_A_NUMBER = re.compile(rf"(?<=\d)[ \xa0]({_UNIT})(?!\w)")


def bind_units(spans: Iterable[TextRun]) -> None:
    """Make the space before each unit a no-break space. Code is left alone, since readers copy it."""
    before = ""  # the number may end the previous span, as when it is bold
    for span in spans:
        if not span.code:
            span.text = _AFTER_A_NUMBER.sub(_bound, before + span.text)[len(before) :]
        before = span.text[-1:]


def _bound(match: re.Match[str]) -> str:
    return "\xa0" + match[1].replace("/", f"/{WORD_JOINER}")
