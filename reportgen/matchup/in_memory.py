"""The pairs of samples and open satellite datasets, by the steps of a build but without its files."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reportgen.catalog.auxiliary import Auxiliary
from reportgen.catalog.insitu import Insitu
from reportgen.catalog.products import Product
from reportgen.matchup.auxiliary import values_at
from reportgen.matchup.colocation import CompositeColocation, SwathColocation
from reportgen.matchup.duplicates import beaten_surfacings, is_surfacing, rejections
from reportgen.matchup.joining import join_pairs
from reportgen.matchup.ledger import Ledger
from reportgen.matchup.samples import as_table, rows_by_month, usable_samples, with_derived_columns
from reportgen.matchup.search import count_within, new_search, pairs_ledger, period_span, time_window
from reportgen.matchup.table import Table, length, milliseconds, stack, take
from reportgen.matchup.track_filter import running_medians
from reportgen.readers.files.variables import Source
from reportgen.readers.records import Period, Samples
from reportgen.readers.satellite.composites import CompositeFile
from reportgen.readers.satellite.swaths import SwathFile

_ASSUMED_STAMP = (
    "Nothing says whether the time of a map is the start, the centre or the end of its period, and it was "
    "taken as the centre. Set `stamp: centre`, or `stamp: start` for the labels that `resample` gives."
)


class Matches(NamedTuple):
    """What a search found."""

    pixels: Table  # the satellite's columns, and each pair's row among the samples
    ledger: Ledger
    spans: list[tuple[int, int]]  # of all the maps or swaths, in milliseconds
    radius_km: float
    warnings: list[str]


def gather_samples(samples: Samples, dataset: Insitu) -> tuple[Table, Ledger]:
    """Add ids and profile diagnostics, drop duplicates and exclusions, and sort by time."""
    if samples.table.empty:
        return {}, Ledger.of(0, samples.dropped)
    table = with_derived_columns(as_table(samples))
    beaten = beaten_surfacings(table, rejections(samples.rejected)) if is_surfacing(table).any() else {}
    months = [
        usable_samples(take(table, rows), dataset, dataset.greylist, beaten.get(month, ()))
        for month, rows in rows_by_month(table["time"])
    ]
    usable = stack([kept for kept, _ in months])
    return usable, Ledger.of(length(usable), samples.dropped, *(dropped for _, dropped in months))


def match_sources(
    sources: Sequence[Source], product: Product, samples: Table, dataset: Insitu, ledger: Ledger
) -> Matches:
    """Find the pixel of each gathered sample. Only the maps and swaths that some sample needs are read."""
    search = new_search(product, samples, np.full(length(samples), dataset.reach == "cell"))
    periods: list[Period] = []
    warnings: list[str] = []
    for source in sources:
        if isinstance(search, CompositeColocation):
            own, doubts = _add_maps(search, source, product)
        else:
            own, doubts = _add_swath(search, source, product)
        periods += own
        warnings += doubts
    pixels, spans = search.pairs(), [period_span(period) for period in periods]
    in_period = count_within(milliseconds(samples["time"]), spans, time_window(product))
    return Matches(
        pixels,
        pairs_ledger(ledger, length(pixels), in_period),
        spans,
        float(search.radius_km.max()),
        list(dict.fromkeys(warnings)),
    )


def complete_pairs(
    samples: Table, pixels: Table, product: Product, dataset: Insitu, coast: Auxiliary
) -> Table:
    """Join the samples to their pixels, their distance to coast and, along tracks, their running medians."""
    added = [values_at(coast, [], samples["time"], samples["lat"], samples["lon"])[0]]
    if dataset.sampling == "track":
        months = ((month, take(samples, rows)) for month, rows in rows_by_month(samples["time"]))
        medians = dict(running_medians(months, product.resolution_km, dataset.track_gap.timedelta))
        added.append(stack([medians[month] for month in sorted(medians)]))
    return join_pairs(samples, pixels, added, has_modes=dataset.format == "argo")


def _add_maps(
    search: CompositeColocation, source: Source, product: Product
) -> tuple[list[Period], list[str]]:
    file = CompositeFile(source, product)
    periods = {step: period for step, period in enumerate(file.periods()) if period}
    needed = [step for step, period in periods.items() if search.reaches(period)]
    warnings = list(file.reading(needed[0] if needed else None).warnings)
    # A provider's file is centred as a rule, but an object may be the user's own mean.
    is_days = product.period and product.period.timedelta > np.timedelta64(1, "D")
    if is_days and file.stamp_is_assumed and not any("`stamp" in warning for warning in warnings):
        warnings.append(_ASSUMED_STAMP)
    for step in needed:
        search.add(file.composite(step, periods[step]))
    return list(periods.values()), warnings


def _add_swath(search: SwathColocation, source: Source, product: Product) -> tuple[list[Period], list[str]]:
    file = SwathFile(source, product)
    periods = file.periods()
    if any(map(search.reaches, periods)):
        search.add(file.pixels())
    return periods, list(file.reading().warnings)
