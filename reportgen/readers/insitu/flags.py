"""Quality flags, whose scales differ between providers."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from reportgen.readers.files.variables import Variable

GOOD: tuple[str, ...] = ("1", "2")  # good and probably good, for Argo, OceanSITES, SeaDataNet and GOSUD
NOMINAL = "7"
UNCHECKED = "0"
_GOOD_MEANING = re.compile(r"(probably_)?(good|pass|acceptable)(ed)?(_data|_value|_measurement)?")


class FlagScale(NamedTuple):
    """What the flags of one standard, or of one variable, mean."""

    name: str
    good: tuple[str, ...]
    estimated: tuple[str, ...] = ()  # nominal or interpolated: enough for a time, a position or a depth
    unchecked: tuple[str, ...] = ()


OCEANSITES = FlagScale("OceanSITES", GOOD, (NOMINAL, "8"), (UNCHECKED,))
ARGO = FlagScale("Argo", GOOD, (), (UNCHECKED,))
SEADATANET = FlagScale("SeaDataNet", GOOD, ("8",), (UNCHECKED,))
IGOSS = FlagScale("IGOSS", GOOD, (), (UNCHECKED,))
WOCE = FlagScale("WOCE", ("2",), ("6",))
QARTOD = FlagScale("QARTOD", ("1",), (), ("2",))
ODV = FlagScale("ODV", ("0",), (), ("1",))
WOD = FlagScale("WOD", ("0",))
PMEL = FlagScale("PMEL", ("1", "2", "3"))
# In this order, since a label such as QV:SEADATANET in an ODV file names the scale of its own column.
_SCALES_BY_WORD = {
    r"woce(ctd|bottle)?|whp|flag w$": WOCE,
    r"igoss|flag i$": IGOSS,
    r"qartod|qc agg|aggregate quality|test quality flag": QARTOD,
    r"seadatanet|sdn|l20": SEADATANET,
    r"oceansites|copernicus|imos standard|ego reference|og1|gtspp": OCEANSITES,
    r"argo": ARGO,
    r"odv": ODV,
    r"wod(profile)?flag|wod": WOD,
    r"qs 5041|qt 502[05]": PMEL,
}


def named_scale(label: str) -> FlagScale | None:
    """Find the standard that a flag's name or its `conventions` names, as in CTDSAL_FLAG_W or QV:ODV."""
    words = re.sub(r"[^a-z0-9]+", " ", label.lower()).strip()
    return next(
        (scale for word, scale in _SCALES_BY_WORD.items() if re.search(rf"\b({word})\b", words)), None
    )


def keeps(role: str, accepted: Collection[str]) -> str:
    """Describe a flag variable's work for a reading, as in "salinity: keeps 1, 2"."""
    listed = [flag or "blank" for flag in dict.fromkeys(accepted)]
    is_range = len(listed) > 10 and listed == [str(number) for number in range(len(listed))]
    return f"{role}: keeps {f'0 to {listed[-1]}' if is_range else ', '.join(listed)}"


def stored_flags(variable: Variable) -> np.ndarray:
    """Read one flag for each value: a character, a text or a number."""
    flags = variable.raw()
    return flags if flags.dtype == "S1" or not variable.is_text else variable.text()


def spelled(flag: object) -> str:
    """Give one spelling to b'1', 1, 1.0 and '1', and for 'Good' and 'good'."""
    text = (flag.decode("latin-1") if isinstance(flag, bytes) else str(flag)).strip("\0 ").upper()
    return re.sub(r"^0*(\d+)([.,]0*)?$", r"\1", text) if not text.startswith("-") else text.removesuffix(".0")


def is_among(flags: np.ndarray, accepted: Collection[str]) -> np.ndarray:
    """Tell which flags are `accepted`, whether they are characters, texts or numbers."""
    if flags.dtype == "S1":
        return _verdict_by_byte(tuple(accepted)).take(flags.view(np.uint8))
    wanted = frozenset(map(spelled, accepted))
    codes, distinct = pd.factorize(flags.ravel(), use_na_sentinel=False)
    return np.array([spelled(flag) in wanted for flag in distinct], dtype=bool)[codes].reshape(flags.shape)


@lru_cache(maxsize=64)
def _verdict_by_byte(accepted: tuple[str, ...]) -> np.ndarray:
    wanted = frozenset(map(spelled, accepted))
    return np.array([spelled(bytes([code])) in wanted for code in range(128)] + [False] * 128)


def data_modes(stated: np.ndarray) -> np.ndarray:
    """Spell each data mode as R, A or D. Any other is empty."""
    modes = np.full(stated.shape, "", "U1")
    for mode in "RAD":
        modes[is_among(stated, (mode,))] = mode
    return modes


def evident_scale(flags: np.ndarray) -> tuple[str, ...]:
    """Infer the good flags of a file that declares no scale. The result is empty if they stay in doubt.

    0 is good on some scales, where 1 and 2 are suspect or bad, and unchecked on others.
    """
    found = set(map(spelled, pd.unique(flags.ravel())))
    if words := found & {"Z", "GOOD", "PROBABLY GOOD", "PROBABLY_GOOD", "OK", "PASS", "BON", "BONNE", "GUT"}:
        return tuple(sorted(words))
    if UNCHECKED in found and is_among(flags, (UNCHECKED,)).sum() >= is_among(flags, GOOD).sum():
        return ()
    if "2" in found or ("1" in found and UNCHECKED not in found) or found <= set("3456789"):
        return GOOD
    return ()


def doubtful_scale(name: str, flags: np.ndarray) -> str:
    """Word the refusal of a flag whose good values cannot be told."""
    found = sorted({spelled(flag)[:20] or "(empty)" for flag in pd.unique(flags.ravel())[:12]})
    return (
        f"the file does not say which flags of '{name}' are good; it has {', '.join(found)}. List the good "
        "ones in the catalog, as in `good_flags: [0]`, or ignore flags with `variables: {qc: []}`"
    )
