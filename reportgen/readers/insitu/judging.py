"""Settling the scale of each flag of a NetCDF file, and warning of the flags that stay doubtful."""

from dataclasses import dataclass, replace

import numpy as np

from reportgen.catalog.insitu import Insitu
from reportgen.readers.files.variables import Variable
from reportgen.readers.insitu import flags
from reportgen.readers.insitu.alignment import Alignment
from reportgen.readers.insitu.flag_meanings import (
    conventional_scale,
    declared_bits,
    declared_scale,
    declares_meanings,
)
from reportgen.readers.insitu.flag_rules import SUFFIXES, FlagRule, passing, unclaimed_flags
from reportgen.readers.insitu.flags import FlagScale
from reportgen.readers.insitu.registry import ReadingNotes
from reportgen.readers.reading import Evidence, Role

_UNKNOWN = FlagScale("", ())
_INTERPOLATED = "8"
_MISSING = "9"


@dataclass
class FlagJudge:
    """Turns flag variables into rules. A scale is the catalog's, else the variable's, else the format's."""

    align: Alignment
    dataset: Insitu
    notes: ReadingNotes
    standard: FlagScale | None
    keeps_interpolated: bool

    def rules(self, variable: Variable, judged: str, found: dict[Variable, Evidence]) -> list[FlagRule]:
        """Make the rules for `variable`, which is the salinity, the temperature or a coordinate."""
        is_coordinate = judged not in ("salinity", "temperature")
        rules: list[FlagRule] = []
        if not found:
            return rules
        for flag, evidence in found.items():
            if evidence is not Evidence.CATALOG and not self.align.fits(flag):
                if judged == "salinity":
                    self._warn_unused(flag, "does not line up with the salinity")
                continue
            rules.append(self._rule(flag, evidence))
        measured = (
            np.isfinite(self.align.levels(variable, variable.values())) if judged == "salinity" else True
        )
        rules = [rule for rule in rules if (measured & ~rule.unwritten()).any()]
        if rules and self.dataset.good_flags and not is_coordinate:
            rules = self._with_good_flags(rules)
        has_scale = any(rule.scale.good or rule.bits for rule in rules)
        settled = [self._settled(rule, variable, judged, measured, has_scale) for rule in rules]
        rules = [self._for_coordinate(rule) if is_coordinate else rule for rule in settled if rule]
        for rule in rules:
            self.notes.assign(
                Role.FLAGS, rule.variable.name, rule.evidence, "", rule.detail(judged, is_coordinate)
            )
        if judged == "salinity":
            self._check_salinity(rules, measured)
        return rules

    def warn_of_unclaimed(self, applied: list[FlagRule]) -> None:
        """Warn of a flag that the file ties to nothing, unless it would reject no salinity."""
        for flag in unclaimed_flags(self.align.salinity):
            if any(rule.variable is flag for rule in applied) or not self.align.fits(flag):
                continue
            rule = self._rule(flag, Evidence.NAME)
            written = rule.flags[~rule.unwritten()]
            if rule.scale.good or rule.bits:
                could_reject = bool(rule.verdicts(False)[1].any())
            else:
                could_reject = not any(flags.is_among(written, (usual,)).all() for usual in "012Z")
            if could_reject:
                self._warn_unused(flag, "may judge the salinity")

    def warn_of_unused_fix(self, flag: Variable) -> None:
        """Warn of a flag of the position that is not applied, unless it would reject nothing."""
        rule = self._rule(flag, Evidence.NAME)
        written = rule.flags[~rule.unwritten()]
        if rule.scale.good or rule.bits:
            could_reject = bool(rule.verdicts(True)[1].any())
        else:  # to a GPS receiver, 1 and 2 are both fixes
            could_reject = not any(flags.is_among(written, usual).all() for usual in (("0",), flags.GOOD))
        if could_reject:
            self.notes.warn(
                f"The flag '{flag.name}' may mark bad positions, and is not applied. To apply it in place of the "
                f"salinity's flags, set `variables: {{qc: {flag.name}}}` with its `good_flags`. To ignore it, "
                "name the salinity's own flag as `qc`, or set `variables: {qc: []}` if there is none."
            )

    def _rule(self, flag: Variable, evidence: Evidence) -> FlagRule:
        scale = declared_scale(flag) or self.standard or conventional_scale(flag) or _UNKNOWN
        laid_out = self.align.levels(flag, flags.stored_flags(flag))
        return FlagRule(flag, evidence, laid_out, scale, declared_bits(flag))

    def _with_good_flags(self, rules: list[FlagRule]) -> list[FlagRule]:
        """Apply the catalog's `good_flags` to the main flag, and to the others of its scale."""
        main, good = rules[0], self.dataset.good_flags
        return [
            replace(main, scale=FlagScale("good_flags", good), bits=()),
            *(
                replace(rule, scale=rule.scale._replace(good=good))
                if rule.scale.good == main.scale.good and not rule.bits
                else rule
                for rule in rules[1:]
            ),
        ]

    def _settled(
        self, rule: FlagRule, variable: Variable, judged: str, measured: np.ndarray | bool, has_scale: bool
    ) -> FlagRule | None:
        """Find the scale of a flag that declares none. The salinity's own flag is refused if that fails."""
        if rule.scale.good or rule.bits:
            return rule
        name, found = rule.variable.name, rule.flags[measured & ~rule.unwritten()]
        is_main = rule.evidence is Evidence.CATALOG or name.lower() in [
            (variable.name + suffix).lower() for suffix in SUFFIXES
        ]
        # Meanings that name no good value leave nothing to infer from the values.
        good = () if declares_meanings(rule.variable) else flags.evident_scale(found)
        if judged != "salinity":
            good = good or (
                (self.dataset.good_flags or flags.GOOD) if is_main or name == "POSITION_QC" else ()
            )
        elif not good and not has_scale and (is_main or rule.evidence is Evidence.DECLARED):
            raise self.align.source.error(flags.doubtful_scale(name, found))
        elif not good:
            self._warn_unused(rule.variable, "does not say which of its values are good")
        elif "flag_meanings" in rule.variable.attrs or flags.is_among(found, (flags.UNCHECKED,)).any():
            self.notes.warn(
                f"'{name}' does not say clearly which of its values are good, so only {' and '.join(good)} "
                "are kept. State the good ones, as in `good_flags: [1, 2]`."
            )
        return replace(rule, scale=flags.OCEANSITES._replace(good=good)) if good else None

    def _for_coordinate(self, rule: FlagRule) -> FlagRule:
        estimated = [
            flag for flag in rule.scale.estimated if self.keeps_interpolated or flag != _INTERPOLATED
        ]
        return replace(rule, scale=rule.scale._replace(estimated=tuple(estimated)))

    def _check_salinity(self, rules: list[FlagRule], measured: np.ndarray | bool) -> None:
        for rule in rules:
            for meaning in rule.doubtful_bits():
                self.notes.warn(
                    f"Salinities that '{rule.variable.name}' marks as '{meaning}' are dropped, though that "
                    "may be no fault. To keep them, list the accepted values of this flag in `good_flags`."
                )
        if not rules or self.dataset.good_flags or (measured & passing(rules, self.align.shape)).any():
            return
        scale = rules[0].scale
        if scale.unchecked and (measured & flags.is_among(rules[0].flags, scale.unchecked)).any():
            self.notes.warn(
                f"In some files '{rules[0].variable.name}' marks the salinity as unchecked and never as "
                "good, so they give no sample. To keep unchecked data, set "
                f"`good_flags: [{', '.join(sorted([*scale.good, *scale.unchecked]))}]`."
            )
        elif (
            not rules[0].bits and (flags.is_among(rules[0].flags, (_MISSING,)) | ~np.asarray(measured)).all()
        ):
            self.notes.warn(
                f"In some files '{rules[0].variable.name}' marks every salinity as missing although it has a "
                "value, so they give no sample. If the flag was never filled in, set `variables: {qc: []}`."
            )

    def _warn_unused(self, flag: Variable, cause: str) -> None:
        self.notes.warn(
            f"The flag '{flag.name}' {cause}, and is not applied. Name the salinity's flag, as in "
            f"`variables: {{qc: {flag.name}}}` with its `good_flags`, or set `variables: {{qc: []}}` for none."
        )
