"""Quality flags, whose scales differ between providers."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from reportgen.readers.files.variables import Variable

GOOD: tuple[str, ...] = ("1", "2")  # good and probably good, for Argo, OceanSITES, SeaDataNet and GOSUD
NOMINAL = "7"
UNCHECKED = "0"
_GOOD_MEANING = re.compile(r"(probably_)?(good|pass|acceptable)(ed)?(_data|_value|_measurement)?")


def stored_flags(variable: Variable) -> np.ndarray:
    """One flag for each value: a character, a text or a number."""
    flags = variable.raw()
    return flags if flags.dtype == "S1" or not variable.is_text else variable.text()


def spelled(flag: object) -> str:
    """One spelling for b'1', 1, 1.0 and '1', and for 'Good' and 'good'."""
    text = (flag.decode("latin-1") if isinstance(flag, bytes) else str(flag)).strip("\0 ").upper()
    return re.sub(r"^0*(\d+)([.,]0*)?$", r"\1", text) if not text.startswith("-") else text.removesuffix(".0")


def is_among(flags: np.ndarray, accepted: Collection[str]) -> np.ndarray:
    wanted = set(map(spelled, accepted))
    if flags.dtype == "S1":
        verdicts = np.array([spelled(bytes([code])) in wanted for code in range(128)] + [False] * 128)
        return verdicts[flags.view(np.uint8)]
    codes, distinct = pd.factorize(flags.ravel(), use_na_sentinel=False)
    return np.array([spelled(flag) in wanted for flag in distinct], dtype=bool)[codes].reshape(flags.shape)


def passes_or_unchecked(flags: np.ndarray, accepted: Collection[str]) -> np.ndarray:
    """For what only accompanies salinity, whose flags some providers leave at 0 throughout a file."""
    good = is_among(flags, accepted)
    return good if good.any() else is_among(flags, (UNCHECKED,))


def declared_scale(variable: Variable) -> tuple[str, ...]:
    """The good flags by a variable's own attributes; empty if they do not tell."""
    values = variable.attrs.get("flag_values", ())
    values = re.split(r"[,\s]+", values.strip()) if isinstance(values, str) else np.ravel(values).tolist()
    meanings = re.split(r"[,\s]+", str(variable.attrs.get("flag_meanings", "")).strip().lower())
    if len(values) == len(meanings):
        pairs = zip(values, meanings, strict=True)
        if good := [spelled(value) for value, meaning in pairs if _GOOD_MEANING.fullmatch(meaning)]:
            return tuple(good)
    conventions = " ".join(str(value) for key, value in variable.attrs.items() if "convention" in key.lower())
    if "WOCE" in conventions.upper():
        return ("2",)
    if re.search(r"(?i)argo|oceansites|seadatanet|copernicus|imos standard", conventions):
        return GOOD
    return ()


def evident_scale(flags: np.ndarray) -> tuple[str, ...]:
    """The good flags of a file that declares no scale; empty if its flags leave that in doubt.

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
    found = sorted({spelled(flag)[:20] or "(empty)" for flag in pd.unique(flags.ravel())[:12]})
    return (
        f"the file does not say which flags of '{name}' are good; it has {', '.join(found)}. List the good "
        "ones in the catalog, as in `good_flags: [0]`, or ignore flags with `variables: {qc: []}`"
    )
