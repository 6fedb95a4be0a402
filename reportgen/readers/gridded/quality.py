"""Which pixels of a file are kept: the entry's `keep` rule and the file's land mask."""

import re
from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from reportgen.catalog.expressions import ExpressionError
from reportgen.catalog.gridded import Gridded
from reportgen.readers.files.variables import Variable
from reportgen.readers.gridded import lookup, masks
from reportgen.readers.reading import Assignment, Evidence, Reading, Role

_FLAG_NAME = re.compile(r"(^|_)(i?qc|qf|qual(ity)?)(_|$)|flags?(_|$)")
_FLAG_WORDS = re.compile(r"_?(i?qc|qf|quality|qual|flags?)_?")
_GOOD = re.compile(r"(probably_)?(good|best|ok|pass|valid)(_(data|quality|value))?")


class QualityRule:
    """Making one checks that the file has every variable that the rule uses.

    A mask that `keep` tests is left to `keep`. Variables that are `carried` as fields draw no warning.
    """

    def __init__(self, entry: Gridded, main: Variable, carried: Sequence[Variable] = ()) -> None:
        self._entry, self._rule, self._main = entry, entry.keep, main
        bits = {name: (word, bit) for word, named in entry.flags.items() for name, bit in named.items()}
        self._uses = {
            name: bits.get(name, (name, None)) for name in sorted(entry.keep.names if entry.keep else ())
        }
        self.variables = {
            role: lookup.require(main.source, entry, role, None if role == "sss" else main)
            for role, _ in self._uses.values()
        }
        self._used = [*self.variables.values(), *carried]
        # Wind and rain have values over land too, so only an ocean model's mask applies to them unasked.
        found = [
            variable
            for variable in masks.find_masks(main, entry)
            if entry.needs_surface or "mask" in entry.variables or masks.is_model_mask(variable)
        ]
        left_alone = list(self.variables.values()) if entry.needs_surface else self._used
        self._candidates = {v: masks.interpret(v) for v in found if v not in left_alone}
        self.masks = [mask for mask in self._candidates.values() if mask]
        self.settles_land = bool(self.masks) or any(variable in left_alone for variable in found)

    def holds(self, read: Callable[[Variable], np.ndarray]) -> np.ndarray | None:
        """Return where pixels are kept, given how to `read` stored numbers, or None if all are."""
        tests = [mask.is_sea(read(mask.variable)) for mask in self.masks]
        if self._rule is not None:
            decoded = {role: _exact(variable, read(variable)) for role, variable in self.variables.items()}
            values = {
                name: decoded[role] if bit is None else _bit(decoded[role], bit)
                for name, (role, bit) in self._uses.items()
            }
            try:
                tests.append(self._rule.holds(values))
            except ExpressionError as error:
                raise self._main.source.error(
                    f"`keep: {self._rule}` does not fit this file: {error}"
                ) from None
        return reduce(np.logical_and, tests) if tests else None

    def reading(self) -> Reading:
        tested = [
            Assignment(Role.FLAGS, variable.name, Evidence.CATALOG, variable.units, "tested by `keep`")
            for variable in self.variables.values()
        ]
        warnings = [
            f"'{variable.name}' may be a land mask, but the files do not say which value is land, so it was not "
            f"applied. Set `keep: {variable.name} == 1` or `keep: {variable.name} == 0` to keep the sea, or "
            "`variables: {mask: []}` to use no mask."
            for variable, mask in self._candidates.items()
            if not (mask or self.settles_land or variable in self._used)
        ]
        if flags := self._unused_flags():
            warnings.append(
                f"No pixel was rejected by {lookup.either([flag.name for flag in flags])}, which may judge "
                f"'{self._main.name}'. Set `keep`{_example(flags[0])}, or `variables: {{flags: []}}` to use no flag."
            )
        warnings += [
            f"Nothing uses the name '{name}' under `variables`. Use it in `keep`, declare it under `fields` to "
            "carry it into the pairs, or remove it."
            for name in self._entry.unused_variables
        ]
        return Reading("", (*tested, *(mask.assignment for mask in self.masks)), tuple(warnings))

    def _unused_flags(self) -> list[Variable]:
        """List the flags that may judge the main variable, and that the entry does not test."""
        main, entry = self._main, self._entry
        if entry.is_built_in or entry.variables.get("flags") == ():
            return []
        along = lookup.numbers_along(main)
        flags = [variable for variable in along if _is_flag(variable) and variable not in self._candidates]
        owners = {flag: _judged(flag, [main, *along]) for flag in flags}
        # Whoever tests one flag has chosen among the general ones.
        has_chosen = any(flag in self.variables.values() for flag in flags)
        return [
            flag
            for flag in flags
            if flag not in self._used and (main in owners[flag] or not (owners[flag] or has_chosen))
        ]


def _is_flag(variable: Variable) -> bool:
    is_declared = lookup.standard_name(variable).endswith(("status_flag", "quality_flag"))
    has_verdicts = re.search(r"good|bad", str(variable.attrs.get("flag_meanings", "")).lower())
    return bool(is_declared or has_verdicts or _FLAG_NAME.search(lookup.bare_name(variable)))


def _judged(flag: Variable, variables: list[Variable]) -> list[Variable]:
    """List the variables that a flag belongs to, by their declaration or else by its name."""
    declaring = [v for v in variables if flag.name in str(v.attrs.get("ancillary_variables", "")).split()]
    stem = _FLAG_WORDS.sub("", lookup.bare_name(flag))
    return declaring or [v for v in variables if lookup.bare_name(v) == stem and v is not flag]


def _example(flag: Variable) -> str:
    good = [
        value for word, value in masks.flag_meanings(flag, "flag_values").items() if _GOOD.fullmatch(word)
    ]
    return f", such as `keep: {' or '.join(f'{flag.name} == {value}' for value in good)}`" if good else ""


def _exact(variable: Variable, raw: np.ndarray) -> np.ndarray:
    """Integers stay integers, since float32 would lose the low bits of a flag word."""
    if raw.dtype.kind not in "iub" or variable.is_packed:
        return variable.decode(raw)
    missing = variable.missing(raw)
    return np.ma.MaskedArray(raw, missing) if missing.any() else raw


def _bit(word: np.ndarray, bit: int) -> np.ndarray:
    data, missing = np.ma.getdata(word), np.ma.getmask(word)
    if data.dtype.kind == "f":  # a flag word that was saved again by a tool that masks with NaN
        missing = np.isnan(data)
        data = np.where(missing, 0, data).astype(np.int64)
    is_set = data & (data.dtype.type(1) << bit) != 0
    return is_set if missing is np.ma.nomask else np.ma.MaskedArray(is_set, missing)
