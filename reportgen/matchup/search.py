"""The co-location that a product needs, and the count of the samples that it leaves without a pair."""

from collections.abc import Iterable

import numpy as np

from reportgen.catalog.products import Product
from reportgen.matchup.colocation import CompositeColocation, SwathColocation
from reportgen.matchup.ledger import Ledger
from reportgen.matchup.table import Table, milliseconds
from reportgen.readers.records import Period, Reason

Search = CompositeColocation | SwathColocation


def new_search(product: Product, samples: Table, reach_cell: np.ndarray) -> Search:
    """Start the co-location of a product's kind. `reach_cell` marks the samples that reach their whole cell."""
    if product.kind == "composite":
        return CompositeColocation(samples, product.search_radius_km, reach_cell, product.field_kinds)
    return SwathColocation(
        samples,
        product.search_radius_km,
        product.search_window.timedelta,
        averaged=product.kind == "swath-averaged",
        kinds=product.field_kinds,
    )


def time_window(product: Product) -> int:
    """Give the milliseconds by which a sample may lie outside the period of a map or a swath."""
    return 0 if product.kind == "composite" else product.search_window.milliseconds


def period_span(period: Period) -> tuple[int, int]:
    """Give the first and the last millisecond of a period."""
    return int(milliseconds(period.start)), int(milliseconds(period.end))


def merged(spans: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """Join the spans of milliseconds that overlap or touch."""
    joined: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1] + 1:
            joined[-1] = joined[-1][0], max(joined[-1][1], end)
        else:
            joined.append((start, end))
    return joined


def count_within(sorted_time: np.ndarray, spans: Iterable[tuple[int, int]], window: int) -> int:
    """Count the times that lie within `window` of any span. All are in milliseconds."""
    starts, ends = np.reshape(merged((start - window, end + window) for start, end in spans), (-1, 2)).T
    return int((np.searchsorted(sorted_time, ends, "right") - np.searchsorted(sorted_time, starts)).sum())


def pairs_ledger(samples: Ledger, pairs: int, in_period: int) -> Ledger:
    """Extend the ledger of the samples, of which `in_period` lay in the product's period, to their pairs."""
    unmatched = {Reason.OUTSIDE_PERIOD: samples.kept - in_period, Reason.NO_PIXEL: in_period - pairs}
    return Ledger.of(pairs, samples.dropped, unmatched)
