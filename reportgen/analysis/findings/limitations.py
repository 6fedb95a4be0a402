"""Lists what limits the evidence of a report."""

from collections.abc import Iterator

from reportgen.analysis.findings.classes import MIN_CLASS_PAIRS, THRESHOLDS, Classification
from reportgen.analysis.findings.records import Limitation
from reportgen.analysis.groups import Groups
from reportgen.analysis.scope import Scope
from reportgen.analysis.selection import Selection

ENOUGH_PAIRS = 300
ENOUGH_PLATFORMS = 10
ENOUGH_MONTHS = 12
DOMINANT_SHARE = 0.5

# The conditions that are hard for a radiometer: without them, a validation flatters the product.
_HARD_CLASSES = {("coast", "near"), ("sst", "cold"), ("rain", "heavy"), ("wind", "strong")}


def limitations(selection: Selection, sortings: list[Classification], scope: Scope) -> Iterator[Limitation]:
    """Yield the limitations, those of the sample's size first."""
    platforms, months = Groups(selection.platform_codes()), len(Groups(selection.month).n)
    if len(selection) < ENOUGH_PAIRS:
        yield Limitation("few_pairs", len(selection))
    if len(platforms.n) < ENOUGH_PLATFORMS:
        yield Limitation("few_platforms", len(platforms.n))
    if months < ENOUGH_MONTHS:
        yield Limitation("few_months", months)
    largest = platforms.n.argmax()
    share = float(platforms.n[largest] / len(selection))
    # One of two platforms always has more than half, so it must also have twice the pairs of the next.
    if (
        len(platforms.n) > 1
        and share > DOMINANT_SHARE
        and platforms.n[largest] >= 2 * sorted(platforms.n)[-2]
    ):
        name = scope.platform_name(platforms.numbers[largest])
        yield Limitation("dominant_platform", platform=name, share=share)

    by_column = [(sorting, sorting.counts) for sorting in sortings if sorting.factor in THRESHOLDS]
    if unknown := tuple(sorting.factor for sorting, counts in by_column if not any(counts)):
        yield Limitation("no_values", factors=unknown)
    absent = tuple(
        each
        for sorting, counts in by_column
        for each, n in zip(sorting.classes, counts, strict=True)
        if any(counts) and n < MIN_CLASS_PAIRS and (each.factor, each.name) in _HARD_CLASSES
    )
    if absent and len(selection) >= MIN_CLASS_PAIRS:
        yield Limitation("absent_classes", classes=absent)
