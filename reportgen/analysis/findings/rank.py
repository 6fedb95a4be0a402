"""Finds how a product ranks among others, on common samples."""

import scipy

from reportgen.analysis.findings.records import Measure, Rank, Standing
from reportgen.analysis.results import FEW_PAIRS, ComparisonRow, HeadToHead, ProductComparison, Uncertainty

FALSE_ALARM_RATE = 0.01  # for all the comparisons of one product together, by Bonferroni's rule
MIN_DIFFERENCE: dict[Measure, float] = {"bias": 0.05, "scatter": 0.02}  # of |median|, and of Std*
MIN_SCATTER_RATIO = 1.1

_STATISTIC: dict[Measure, str] = {"bias": "median", "scatter": "robust_std"}
_MIN_FREEDOM = 4  # an interval is given only where there are five blocks or more


def rank_finding(comparison: ProductComparison, product: str) -> Rank | None:
    """Rank a product in the largest group in which it is shown to differ from another; else give None.

    A difference must be large enough on the group's common samples, and established head to head.
    """
    duels = {duel.other: duel for duel in comparison.head_to_head if duel.product == product}
    rate = FALSE_ALARM_RATE / max(len(_STATISTIC) * len(duels), 1)
    for group in sorted(comparison.groups, key=lambda group: -len(group.rows)):
        ours = next((row for row in group.rows if row.id == product), None)
        if ours is None or ours.statistics.n < FEW_PAIRS:
            continue
        rivals = [(row, duels[row.id]) for row in group.rows if row.id in duels]
        bias, scatter = (_standing(measure, ours, rivals, rate) for measure in _STATISTIC)
        if bias or scatter:
            return Rank(group.name, len(group.rows), ours.statistics.n, bias, scatter)
    return None


def _standing(
    measure: Measure, ours: ComparisonRow, rivals: list[tuple[ComparisonRow, HeadToHead]], rate: float
) -> Standing | None:
    name = _STATISTIC[measure]
    our_value = getattr(ours.statistics, name)
    place = 1
    better: list[str] = []
    worse: list[str] = []
    for rival, duel in rivals:
        value = getattr(rival.statistics, name)
        smaller, larger = sorted((abs(our_value), abs(value)))
        place += abs(value) < abs(our_value)
        difference = duel.bias_difference if measure == "bias" else duel.robust_std_difference
        established = difference * (our_value - value) > 0
        established &= abs(difference) > _margin(duel.uncertainty, name, difference, rate)
        if measure == "bias":
            # |a| − |b| has the sign of (a − b)(a + b), so the sign of the sum must be known too.
            margins = (_margin(row.uncertainty, name, row.statistics.median, rate) for row in (ours, rival))
            established &= abs(our_value + value) > sum(margins)
        else:
            established &= larger >= MIN_SCATTER_RATIO * smaller
        if established and larger - smaller >= MIN_DIFFERENCE[measure]:
            (better if abs(our_value) < abs(value) else worse).append(rival.id)
    return Standing(place, tuple(better), tuple(worse)) if better or worse else None


def _margin(uncertainty: Uncertainty | None, name: str, estimate: float, rate: float) -> float:
    """Widen the side of a 95 % interval that faces zero to a confidence of 1 − `rate`, by Student's t."""
    if uncertainty is None or name not in uncertainty.intervals:
        return float("inf")
    interval = uncertainty.intervals[name]
    counts = {"platforms": uncertainty.platforms, "months": uncertainty.months}
    blocks = min((n for kind, n in counts.items() if kind not in uncertainty.leaves_out), default=0)
    freedom = max(blocks - 1, _MIN_FREEDOM)
    widening = float(scipy.special.stdtrit(freedom, 1 - rate / 2) / scipy.special.stdtrit(freedom, 0.975))
    return widening * (estimate - interval.low if estimate > 0 else interval.high - estimate)
