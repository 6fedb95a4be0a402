"""What a flag variable's own attributes say of its values (CF conventions, section 3.5)."""

import re
from typing import NamedTuple

import numpy as np

from reportgen.readers.files.variables import Variable
from reportgen.readers.insitu.flags import FlagScale, named_scale, spelled

_GOOD = re.compile(
    r"\b(good|pass(ed)?|ok|acceptable|accepted|excellent|(best|highest|high|default) quality)\b"
    r"|^(probably )?(appears to be )?(valid|correct|adjusted|normal|reliable|usable|use)( data| value| measurement)?$"
)
_NO_FAULT = re.compile(
    r"no (known )?(error|problem|fault|issue|spike)s?( detected| found| noted)?|(not |un)flagged"
)
_LEGEND = re.compile(r"(?<![\w.-])(\d{1,2}) *[=:] *([a-z][a-z _-]*)", re.IGNORECASE)
_NEGATED = re.compile(r"\b(not|non|bad|fail\w*|no good)\b")
_ESTIMATED = re.compile(r"nominal|interpolated|estimated")
_UNCHECKED = re.compile(
    r"\bno (qc|quality control|flag|change)\b|\bnot (evaluated|checked|tested|assessed|applied)\b"
    r"|\bun(known|checked|evaluated|tested)\b"
)
_FAULT = re.compile(
    r"bad|fail|fault|error|suspect|question|doubt|spike|stuck|flat|range|invalid|missing|low|offline"
    r"|maintenance|calibration|foul|drift|gradient|bubble|port|harbou?r|land|flow|nonfunctional"
    r"|flagged|wrong|reject|unreliable|not use"
)


class FlagBit(NamedTuple):
    """A condition that holds where `flag & mask == value`."""

    mask: int
    value: int | None  # None: any bit of the mask
    meaning: str

    def holds(self, flags: np.ndarray) -> np.ndarray:
        if self.mask == 0:  # not CF, but a common way to name the state in which no bit is set
            return np.asarray(flags == 0)
        return (flags & self.mask) != 0 if self.value is None else (flags & self.mask) == self.value


def _words(meaning: str) -> str:
    return re.sub(r"[^a-z0-9]+", " ", meaning.lower()).strip().removeprefix("qc ")


def is_good(meaning: str) -> bool:
    words = _words(meaning)
    return bool(_NO_FAULT.fullmatch(words) or (_GOOD.search(words) and not _NEGATED.search(words)))


def is_fault(meaning: str) -> bool:
    return bool(_FAULT.search(_words(meaning))) and not is_good(meaning)


def _listed(variable: Variable, name: str) -> list[str]:
    stated = variable.attrs.get(name, ())
    if not isinstance(stated, str):
        return [spelled(value) for value in np.ravel(stated).tolist()]
    # Meanings with blanks inside are parted by commas; CDL writes a byte as 1b.
    parts = stated.split(",") if "," in stated else stated.split()
    return [spelled(re.sub(r"^\s*(-?\d+)[bs]\s*$", r"\1", part)) for part in parts if part.strip()]


def meanings(variable: Variable) -> list[str]:
    return [meaning.lower() for meaning in _listed(variable, "flag_meanings")]


def declares_meanings(variable: Variable) -> bool:
    """Tell whether each of the `flag_values` has one of the `flag_meanings`."""
    return 0 < len(_listed(variable, "flag_values")) == len(meanings(variable))


def declared_scale(variable: Variable) -> FlagScale | None:
    """Sort a variable's `flag_values` by their `flag_meanings`. None if these do not tell which are good."""
    if not declares_meanings(variable):
        return None
    return _sorted_scale(_listed(variable, "flag_values"), meanings(variable))


def described_scale(text: str) -> FlagScale | None:
    """Read a legend in words, such as "1 = good, 2 = suspect". None unless it tells good flags from others."""
    legend = _LEGEND.findall(text)
    values, words = [spelled(value) for value, _ in legend], [meaning for _, meaning in legend]
    is_one_scale = len(set(values)) == len(values) > 1 and any(map(is_good, words))
    return _sorted_scale(values, words) if is_one_scale else None


def _sorted_scale(values: list[str], words: list[str]) -> FlagScale | None:
    meaning = dict(zip(values, map(_words, words), strict=True))
    good = tuple(value for value in values if is_good(meaning[value]))
    if not good and "0" not in values and all(map(is_fault, words)):
        good = ("0",)  # only the faults are listed
    estimated, unchecked = (
        tuple(value for value in values if value not in good and pattern.search(meaning[value]))
        for pattern in (_ESTIMATED, _UNCHECKED)
    )
    return FlagScale("declared", good, estimated, unchecked) if good else None


def conventional_scale(variable: Variable) -> FlagScale | None:
    """Find the standard that a flag variable's attributes or its name mention, or else a legend in words."""
    stated = [str(value) for key, value in variable.attrs.items() if "convention" in key.lower()]
    labels = [
        *stated,
        variable.name,
        *(str(variable.attrs.get(key, "")) for key in ("standard_name", "long_name")),
    ]
    texts = [*labels, *(str(variable.attrs.get(key, "")) for key in ("comment", "description", "units"))]
    return next(filter(None, [*map(named_scale, labels), *map(described_scale, texts)]), None)


def declared_bits(variable: Variable) -> list[FlagBit]:
    """List the conditions of a variable that has `flag_masks`."""
    masks, values = _listed(variable, "flag_masks"), _listed(variable, "flag_values")
    if variable.is_text or not all(re.fullmatch(r"-?\d+", number) for number in (*masks, *values)):
        return []
    words = meanings(variable)
    return [
        FlagBit(
            int(mask),
            int(values[index]) if len(values) == len(masks) else None,
            words[index] if len(words) == len(masks) else f"bit {mask}",
        )
        for index, mask in enumerate(masks)
    ]
