"""Which pairs meet each condition of the catalog, and the statistics of each."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from reportgen.analysis.results import Uncertainty
from reportgen.analysis.selection import Selection
from reportgen.analysis.statistics import SortedPairs, Statistics, sorted_statistics
from reportgen.analysis.uncertainty import bootstrap
from reportgen.catalog.analysis import ALL_PAIRS, AnalysisSettings
from reportgen.catalog.expressions import Expression, ExpressionError
from reportgen.errors import UsageError


class Classes(NamedTuple):
    masks: dict[str, np.ndarray]  # by condition, with `all` first
    lacking: dict[str, tuple[str, ...]]  # conditions that are empty for want of any value of these names


def classify(selection: Selection, settings: AnalysisSettings, *, profiles: bool) -> Classes:
    """Find the rows that meet each condition, and the conditions that are empty for want of data."""
    reused = {name for condition in settings.conditions.values() for name in condition.keep.names}
    earlier: dict[str, np.ndarray] = {}
    absent: dict[str, set[str]] = {}
    classes = Classes({ALL_PAIRS: np.ones(len(selection), dtype=bool)}, {})
    for key, condition in settings.conditions.items():
        values, absent[key] = {}, set()
        for name in condition.keep.names:
            if name in earlier:
                values[name] = earlier[name]
                absent[key] |= absent[name]
            elif name in selection:
                values[name] = selection.numbers(name)
                if np.isnan(values[name]).all():  # as for CMORPH, poleward of 60°
                    absent[key].add(name)
            else:
                values[name] = np.array(np.nan)
                absent[key].add(name)
        mask = _holds(key, condition.keep, values, len(selection))
        if key in reused:
            # Where a missing value left it undecided, `not C2` must fail as C2 does.
            fails = _holds(key, _opposite(condition.keep), values, len(selection))
            earlier[key] = np.ma.masked_array(mask, ~(mask | fails))
        if profiles or not condition.profiles_only:
            classes.masks[key] = mask
            if absent[key] and not mask.any():
                classes.lacking[key] = tuple(sorted(absent[key]))
    return classes


class Differences:
    """`measured` − `reference` on some rows of a selection, sorted once for the statistics of every class.

    With `scale`, each difference is divided by its row's value.
    """

    def __init__(
        self, measured: np.ndarray, reference: np.ndarray, usable: np.ndarray, scale: np.ndarray | None = None
    ) -> None:
        rows = np.flatnonzero(usable & np.isfinite(measured) & np.isfinite(reference)).astype(np.int32)
        delta = np.subtract(measured[rows], reference[rows], dtype=np.float64)
        if scale is not None:
            delta /= scale[rows]
        if (delta[1:] < delta[:-1]).any():
            order = np.argsort(delta)
            rows, delta = rows[order], delta[order]
        self.rows, self.delta = rows, delta
        self._measured, self._reference = measured, reference

    def by_class(self, masks: Mapping[str, np.ndarray]) -> dict[str, Statistics]:
        return {key: self._statistics(mask[self.rows]) for key, mask in masks.items()}

    def intervals(self, selection: Selection, masks: Mapping[str, np.ndarray]) -> dict[str, Uncertainty]:
        """Bootstrap the differences of each condition. Conditions that keep every pair share one result."""

        def of(kept: np.ndarray | slice) -> Uncertainty:
            rows = selection.subset(self.rows[kept])
            return bootstrap(self.delta[kept], rows.platform_codes(), rows["time"])

        of_all = of(slice(None))
        kept = ((key, mask[self.rows]) for key, mask in masks.items())
        return {key: of_all if rows.all() else of(rows) for key, rows in kept}

    def _statistics(self, kept: np.ndarray) -> Statistics:
        rows = self.rows.compress(kept)
        pairs = SortedPairs(self.delta.compress(kept), self._measured[rows], self._reference[rows])
        return sorted_statistics(pairs)


def has_isas(selection: Selection) -> bool:
    return "isas_sss" in selection and "isas_pctvar" in selection


def against_isas(selection: Selection, column: str, settings: AnalysisSettings) -> Differences:
    """Subtract ISAS from `column`, where the analysis is known to rest on enough observations."""
    trusted = selection["isas_pctvar"] < settings.isas_max_pctvar
    return Differences(selection[column], selection["isas_sss"], trusted)


def _holds(key: str, rule: Expression, values: Mapping[str, np.ndarray], size: int) -> np.ndarray:
    try:
        return np.broadcast_to(rule.holds(values), size)
    except ExpressionError as error:
        raise UsageError(f"condition {key} of the catalog, '{rule}': {error}") from None


def _opposite(rule: Expression) -> Expression:
    without_comment = rule.text.partition("#")[0]
    return Expression(f"not ({without_comment})")
