"""From a text file's bytes to its lines."""

import codecs
import re

from reportgen.file_names import readable
from reportgen.readers.files.containers import Member

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN_PAGES = ("cp1252", "mac_roman", "cp850")
_WESTERN_SIGNS = frozenset("°º±µ²³·–—‘’“”€‰\xa0àáâãäåæçèéêëíîïñóôõöøùúûüœßÅÆÇÉÎÖØÜ")
UNKNOWN_LETTER = "\ufffd"
SET_ENCODING = "Save the file as UTF-8, or set `encoding` in the catalog, as in windows-1251"


def read_text(member: Member, encoding: str | None) -> str:
    """The member's text, with `\\n` for every line end."""
    raw = member.read_bytes()
    text = _decode(raw, member, encoding).rstrip("\x1a\0").replace("\ufeff", "")
    if len(re.findall(r"[\x01-\x08]|\0+", text[:4096])) > 3:
        raise member.error(
            f"this is not a text table: it starts with {raw[:20]!r}. "
            "Save it as CSV, or leave it out of `files`"
        )
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\0", "")  # a logger that loses power leaves runs of them


def _decode(raw: bytes, member: Member, encoding: str | None) -> str:
    known = next((name for mark, name in _MARKS if raw.startswith(mark)), encoding) or _unmarked_utf16(raw)
    try:
        return raw.decode(known or "utf-8")
    except UnicodeError:
        if known:
            raise member.error(
                f"this is not {known} text throughout. Save it as UTF-8, or correct `encoding`"
            ) from None
    return _not_utf8(raw)


def _unmarked_utf16(raw: bytes) -> str | None:
    head = raw[:400]
    for name, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if high.count(0) > len(high) / 2 and 0 not in low:
            return name
    return None


def _not_utf8(raw: bytes) -> str:
    """Only names are at stake: digits and separators are the same in every code page."""
    sample = raw[:1_000_000].decode(errors="surrogateescape")
    strays = re.findall("[\udc80-\udcff]", sample)
    if len(re.findall("[\x80-\udc7f\udd00-\U0010ffff]", sample)) > len(strays):
        # UTF-8 with a few letters pasted in from Windows.
        return readable(raw.decode(errors="surrogateescape"))
    if re.search(rb"[\x80-\xff]{4}", raw[:1_000_000]):
        return raw.decode("ascii", "replace")  # another alphabet, which only `encoding` can tell
    signs = "".join(strays).encode(errors="surrogateescape")
    page = max(
        _WESTERN_PAGES, key=lambda page: sum(sign in _WESTERN_SIGNS for sign in signs.decode(page, "replace"))
    )
    return raw.decode(page, "replace")
