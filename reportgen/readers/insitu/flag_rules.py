"""Which flag variables judge a NetCDF variable, and what they say together."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.readers.files.variables import Variable
from reportgen.readers.insitu.flag_meanings import FlagBit, declared_scale, is_fault, is_good, meanings
from reportgen.readers.insitu.flags import FlagScale, is_among, keeps
from reportgen.readers.insitu.lookup import present, standard_name
from reportgen.readers.reading import Evidence

SUFFIXES = ("_QC", "_quality_control", "_qc_agg", "_flag", "_flags", "_QF")
_FLAG_WORD = r"(qc|qf|flags?|quality(_control|_flags?)?|qc_flags?)"
_OTHER_NAMES = (
    rf"NAME_?({_FLAG_WORD}|wod(profile)?flag|flag_[wi]|seadatanet_qc|qartod_\w+|qc_\w*(test|agg|flag|primary))"
    rf"|{_FLAG_WORD}_NAME|qartod_NAME_\w+"
)
# Argo's PROFILE_PSAL_QC is a grade, so such a name counts only with declared meanings.
_PROFILE_NAMES = rf"NAME_profile_?{_FLAG_WORD}|profile_NAME_{_FLAG_WORD}"
# IOOS and OOI join the results of all tests into one number or text.
_NO_VERDICT = re.compile(r"(?i)_(tests|executed|dm|sigfigs?|std(dev)?|count)$")
_QUALITY_FLAG = re.compile(r"(?i)(quality|qc)( control)? (flag|code)")
_ROLL_UP = re.compile(r"(?i)agg|primary|roll_?up|summary")
_LOOKS_LIKE_FLAG = re.compile(r"(?i)qc|flag|quality|qartod|(^|_)qf(_|$)")
_FIX_NAME = re.compile(rf"(?i)(gps|gnss|nav(igation)?|pos(ition)?|location)(_?fix)?_?{_FLAG_WORD}")


@dataclass(frozen=True)
class FlagRule:
    """One flag variable, laid out like the values that it judges."""

    variable: Variable
    evidence: Evidence
    flags: np.ndarray
    scale: FlagScale
    bits: Sequence[FlagBit] = ()  # in place of the scale

    def unwritten(self) -> np.ndarray:
        """Find the flags that are fill. A fill value that has a meaning of its own counts as written."""
        if self.flags.dtype.kind not in "biuf":
            return is_among(self.flags, ("",)) & ("" not in self.scale.good)
        fill = self.variable.missing(self.flags, declared=False)
        if self.flags.dtype == np.int8 and "_FillValue" not in self.variable.attrs:
            fill = fill | (self.flags == -127)  # NetCDF's default
        return fill & ~is_among(self.flags, ("0",) if self.bits else self.scale.good) if fill.any() else fill

    def verdicts(self, estimates_pass: bool) -> tuple[np.ndarray, np.ndarray]:
        """Tell where the flag passes a value and where it rejects it. Elsewhere it says nothing."""
        if self.bits:
            written = ~self.unwritten()
            numbers = np.where(written, self.flags, 0).astype(np.int64)
            good = written & ~self._any_holds(numbers, good=False)
            if any(is_good(bit.meaning) for bit in self.bits):
                return good & self._any_holds(numbers, good=True), written & ~good
            return good, written & ~good
        good = is_among(self.flags, (*self.scale.good, *(self.scale.estimated if estimates_pass else ())))
        if good.all():
            return good, ~good
        return good, ~(good | is_among(self.flags, self.scale.unchecked) | self.unwritten())

    def _any_holds(self, numbers: np.ndarray, good: bool) -> np.ndarray:
        holds = np.zeros(numbers.shape, dtype=bool)
        for bit in self.bits:
            if is_good(bit.meaning) == good and (good or bit.value != 0):  # bits that are clear are no fault
                holds |= bit.holds(numbers)
        return holds

    def doubtful_bits(self) -> list[str]:
        """List the conditions that reject a value here although their meaning names no fault."""
        numbers = np.where(self.unwritten(), 0, self.flags).astype(np.int64) if self.bits else self.flags
        doubtful = [bit for bit in self.bits if not is_good(bit.meaning) and not is_fault(bit.meaning)]
        return [bit.meaning for bit in doubtful if bit.value != 0 and bit.holds(numbers).any()]

    def detail(self, judged: str, estimates_pass: bool) -> str:
        if self.bits:
            faults = [bit.meaning for bit in self.bits if not is_good(bit.meaning) and bit.value != 0]
            return f"{judged}: drops {', '.join(faults)}"
        return keeps(judged, (*self.scale.good, *(self.scale.estimated if estimates_pass else ())))


def passing(
    rules: Sequence[FlagRule], shape: tuple[int, ...], is_coordinate: bool = False, lenient: bool = False
) -> np.ndarray:
    """Find the values that one flag passes and none rejects. Coordinates may also be estimated.

    With `lenient`, unchecked values pass too if none is good: some providers check only the salinity.
    """
    if not rules:
        return np.ones(shape, dtype=bool)
    passed, rejected = np.any([rule.verdicts(is_coordinate) for rule in rules], axis=0)
    if lenient and not passed.all() and not any(rule.verdicts(False)[0].any() for rule in rules):
        passed = passed | np.any([is_among(rule.flags, rule.scale.unchecked) for rule in rules], axis=0)
    return np.asarray(passed & ~rejected)


def is_flag(variable: Variable) -> bool:
    """Tell a quality flag from the other things that are coded as flags, such as a data mode."""
    if _NO_VERDICT.search(variable.name):
        return False
    if words := meanings(variable):
        if any(is_good(word) or is_fault(word) for word in words):
            return True
        return bool(_LOOKS_LIKE_FLAG.search(variable.name)) or "flag_masks" in variable.attrs
    is_said = standard_name(variable).endswith("flag") or _QUALITY_FLAG.search(
        str(variable.attrs.get("long_name"))
    )
    return bool(is_said or _LOOKS_LIKE_FLAG.search(variable.name))


def flag_variables(variable: Variable) -> dict[Variable, Evidence]:
    """Find every flag that the file ties to a variable, by `ancillary_variables` or by name.

    The main one comes first: one named like the variable, or else a roll-up of several tests.
    """
    source = variable.source
    listed = str(variable.attrs.get("ancillary_variables", "")).replace(",", " ").split()
    ancillary = [each for each in present(source, listed) if each is not variable and is_flag(each)]
    # CF also names a flag after the quantity that it judges, which is clear where only one variable holds it.
    quantity, variables = standard_name(variable), source.variables.values()
    if quantity and not ancillary and sum(standard_name(each) == quantity for each in variables) == 1:
        ancillary = [each for each in variables if standard_name(each) == f"{quantity} status_flag"]
    of_values, of_profiles = (
        re.compile(names.replace("NAME", re.escape(variable.name)), re.IGNORECASE)
        for names in (_OTHER_NAMES, _PROFILE_NAMES)
    )
    # A glider's profile_time_qc judges its profile_time.
    has_summary = present(source, [f"profile_{variable.name}", f"{variable.name}_profile"])
    others = ancillary + [
        each
        for name, each in source.variables.items()
        if (of_values.fullmatch(name) and not _NO_VERDICT.search(name))
        or (of_profiles.fullmatch(name) and not has_summary and declared_scale(each))
    ]
    others.sort(key=lambda each: not _ROLL_UP.search(f"{each.name} {standard_name(each)}"))
    found = [*present(source, [variable.name + suffix for suffix in SUFFIXES]), *others]
    return {each: Evidence.DECLARED if each in ancillary else Evidence.NAME for each in found}


def fix_flags(salinity: Variable) -> list[Variable]:
    """Find the flags, such as gps_flag, that only their name ties to a position."""
    variables = salinity.source.variables
    claimed = _claimed(variables.values())
    return [each for name, each in variables.items() if _FIX_NAME.fullmatch(name) and name not in claimed]


def _claimed(variables: Iterable[Variable]) -> set[str]:
    return {name for each in variables for name in str(each.attrs.get("ancillary_variables", "")).split()}


def unclaimed_flags(salinity: Variable) -> list[Variable]:
    """Find the flags that could judge the salinity, since the file ties them to no variable."""
    variables = salinity.source.variables
    claimed = _claimed(variables.values())
    names = {name.lower() for name in variables}
    found = []
    for name, variable in variables.items():
        if name in claimed or not variable.dims:
            continue
        if not _LOOKS_LIKE_FLAG.search(name):
            if re.match(rf"(?i){re.escape(salinity.name)}_", name) and is_flag(variable):
                found.append(variable)
            continue
        subject = re.sub(r"qc|qf|flags?|quality|control|qartod|primary|agg|status", "", name.lower()).strip(
            "_"
        )
        is_general = subject in ("", "data", "obs", "record", "overall", "woce", "tsg", "ctd", "profile")
        is_salinitys = (
            re.fullmatch(r"(ctd_?|tsg_?)?(p?sal(inity|t)?|sss|s)", subject) and subject not in names
        )
        if is_general or is_salinitys or name.lower() == f"{salinity.name.lower()}_origflag":
            found.append(variable)
    return found
