"""How often the 95 % intervals hold the truth, and how well triple collocation recovers known errors.

Everything is simulated and seeded. The tables printed here are those of docs/uncertainty.md.
"""

from collections.abc import Iterable, Iterator
from dataclasses import astuple, replace
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.simulated_errors import Campaign, Fleet, autoregressive, true_statistics
from reportgen.analysis.drift import drift
from reportgen.analysis.results import Uncertainty
from reportgen.analysis.triple_collocation import CORRELATED, INDEPENDENT, Covariances, triple_collocations
from reportgen.analysis.uncertainty import bootstrap, difference_intervals

TRIALS = 400
_SEED = 2
_INSITU_ERROR = 0.1  # shared by the two products of a head-to-head comparison

ARGO_LIKE = Fleet(60, 36, per_month=3, offset=0.05, monthly=0.08, noise=0.3, autocorrelation=0)
_RECORDS = {
    "60 platforms, 36 months": (ARGO_LIKE, (0, 0.5, 0.8, 0.9)),
    "60 platforms, 60 months": (replace(ARGO_LIKE, months=60), (0, 0.8)),
    "60 platforms, 120 months": (replace(ARGO_LIKE, months=120, per_month=1), (0, 0.8)),
    "60 platforms, 60 months, 20 of them empty": (replace(ARGO_LIKE, months=60, gaps=20), (0, 0.8)),
    "5 ships, 36 months": (replace(ARGO_LIKE, platforms=5, per_month=30, autocorrelation=0.5), (0, 0.8)),
    "1 mooring, 36 months": (replace(ARGO_LIKE, platforms=1, per_month=30, offset=0), (0, 0.8)),
    "60 platforms, 12 months": (replace(ARGO_LIKE, months=12), (0, 0.8)),
}
_CAMPAIGNS = {
    "1 platform, 21 days, τ = 6 hours": Campaign(1, 21, 0.25),
    "1 platform, 21 days, τ = 1 day": Campaign(1, 21, 1),
    "2 platforms, 30 days, τ = 2 days": Campaign(2, 30, 2),
    "2 platforms, 42 days, 8-day running maps": Campaign(2, 42, 0, map_days=8),
    "1 platform, 21 days, τ = 7 days": Campaign(1, 21, 7),
    "10 platforms with offsets of 0.05, 30 days, τ = 2 days": Campaign(10, 30, 2, offset=0.05),
    "2 platforms with offsets of 0.15, 30 days, τ = 2 days": Campaign(2, 30, 2, offset=0.15),
}


def _shares_held(results: Iterable[Uncertainty], truth: dict[str, float]) -> dict[str, float]:
    held = [
        [result.intervals[name].low <= value <= result.intervals[name].high for name, value in truth.items()]
        for result in results
    ]
    return dict(zip(truth, np.mean(held, axis=0).tolist(), strict=True))


@cache
def _intervals(errors: Fleet | Campaign, trials: int) -> list[Uncertainty]:
    rng = np.random.default_rng(_SEED)
    return [bootstrap(*errors.simulate(rng)) for _ in range(trials)]


def interval_coverage(errors: Fleet | Campaign, trials: int = TRIALS) -> dict[str, float]:
    """Measure the share of trials in which the interval of each statistic holds its true value."""
    return _shares_held(_intervals(errors, trials), errors.truth)


def _relative_width(errors: Fleet | Campaign) -> float:
    """Divide the typical width of the median's interval by the width that the true sampling error needs."""
    low, high = np.array([astuple(result.intervals["median"]) for result in _intervals(errors, TRIALS)]).T
    return float(np.median(high - low) / (2 * 1.96 * np.std((low + high) / 2)))


def difference_coverage(errors: Fleet | Campaign, trials: int = TRIALS) -> dict[str, float]:
    """Measure the same head to head, against an independent product with two thirds of the noise."""
    rng = np.random.default_rng(_SEED)
    quieter = replace(errors, noise=errors.noise * 2 / 3)

    def trial() -> Uncertainty:
        platform, time = errors.sample(rng)
        shared = rng.normal(0, _INSITU_ERROR, time.size)
        first, second = (shared + each.errors(rng, platform, time) for each in (errors, quieter))
        return difference_intervals(first, second, platform, time)

    ours, theirs = (true_statistics(each.truth["std"], _INSITU_ERROR) for each in (errors, quieter))
    truth = {name: ours[name] - theirs[name] for name in ("median", "robust_std")}
    return _shares_held((trial() for _ in range(trials)), truth)


def drift_coverage(months: int, gaps: int, correlation: float) -> float:
    """Measure the share of trials in which the interval of the drift holds the true trend."""
    rng, per_year, held = np.random.default_rng(_SEED), 0.02, 0
    for _ in range(TRIALS):
        month = np.append(1 + rng.permutation(months - 2)[gaps:], [0, months - 1])
        counts = np.ceil(rng.lognormal(3, 1, month.size))
        medians = (
            per_year * month / 12 + 0.1 * np.sin(month * np.pi / 6) + rng.normal(0, 0.3 / np.sqrt(counts))
        )
        medians += autoregressive(rng, months, 0.08, correlation)[month]
        interval = drift(np.datetime64("2011-01") + month, medians, counts).interval
        held += interval.low <= per_year <= interval.high
    return held / TRIALS


def _triple_collocation_cells(
    method: str, size: int, correlation: float, gains: tuple[float, float]
) -> list[str]:
    """Give the shares of trials that are refused and flagged, and the range of the other estimates."""
    rng, results = np.random.default_rng(_SEED), []
    for _ in range(TRIALS):
        signal, first, second, third = rng.normal(size=(4, size))
        second = correlation * first + np.sqrt(1 - correlation**2) * second
        series = 0.8 * np.outer([*gains, 1], signal) + [0.3 * first, 0.2 * second, 0.15 * third]
        results.append(triple_collocations([Covariances.of("a", "b", method, *series)])[0])
    given = [result for result in results if not result.problem]
    cells = [_percent(1 - len(given) / TRIALS), _percent(sum(bool(r.caution) for r in given) / TRIALS)]
    for name in ("product_error", "other_error", "insitu_error", "error_correlation"):
        values = [getattr(result, name) for result in given]
        known = values and np.isfinite(values).all()
        cells.append("{:.3f} to {:.3f}".format(*np.quantile(values, [0.025, 0.975])) if known else "–")
    return cells


def _percent(share: float) -> str:
    return f"{100 * share:.0f}"


def _row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def _heading(*titles: str) -> list[str]:
    return ["", _row(*titles), "|" + "---|" * len(titles)]


def _coverage_cells(errors: Fleet | Campaign) -> list[str]:
    shares = (*interval_coverage(errors).values(), *difference_coverage(errors).values())
    return [*map(_percent, shares), f"{_relative_width(errors):.1f}"]


def all_tables(_: Path) -> Iterator[str]:
    """Yield the lines of every table, as Markdown."""
    yield f"in percent of {TRIALS} simulated trials"
    statistics = ("Median", "Mean", "Std", "Std\\*", "Δ median", "Δ Std\\*", "Width")
    yield from _heading("Record", "ρ", *statistics)
    for name, (fleet, correlations) in _RECORDS.items():
        for correlation in correlations:
            yield _row(name, correlation, *_coverage_cells(replace(fleet, monthly_correlation=correlation)))

    yield from _heading("Campaign", *statistics)
    for name, campaign in _CAMPAIGNS.items():
        yield _row(name, *_coverage_cells(campaign))

    correlations = (0, 0.8, 0.9)
    yield from _heading("Drift over", *(f"ρ = {correlation}" for correlation in correlations))
    for name, months, gaps in (
        ("36 months", 36, 0),
        ("60 months, 20 of them empty", 60, 20),
        ("120 months", 120, 0),
    ):
        yield _row(name, *(_percent(drift_coverage(months, gaps, each)) for each in correlations))

    errors = ("e1 (0.3)", "e2 (0.2)", "e3 (0.15)", "r")
    yield from _heading("Method", "Samples", "True r", "Gains", "Refused", "Caution", *errors)
    for method, size, correlation, gains in (
        (INDEPENDENT, 500, 0, (1, 1)),
        (INDEPENDENT, 20_000, 0, (1, 1)),
        (INDEPENDENT, 20_000, 0.5, (1, 1)),
        (CORRELATED, 500, 0.5, (1, 1)),
        (CORRELATED, 20_000, 0.5, (1, 1)),
        (CORRELATED, 20_000, 0.5, (1.04, 1)),
        (CORRELATED, 20_000, 0.5, (0.85, 1)),
        (CORRELATED, 20_000, 0.5, (0.97, 0.97)),
    ):
        cells = _triple_collocation_cells(method, size, correlation, gains)
        yield _row(method, f"{size:,}", correlation, "{}, {}".format(*gains), *cells)
