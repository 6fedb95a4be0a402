"""Why a build gave no pairs, or doubtful ones, and what to look at."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from reportgen.catalog.products import Product
from reportgen.layout import Triple
from reportgen.matchup.ledger import FileCount
from reportgen.publish.contents import Failure
from reportgen.readers.records import Reason
from reportgen.release.planning.request import Couple
from reportgen.release.planning.subset import Subset
from reportgen.release.stages.analyses import Analysed
from reportgen.release.stages.database import Database

_MOSTLY = 0.5
_IMPLAUSIBLE_BIAS = 5
_NAMED_ALIKE = 3


def why_no_pairs(product: Product, database: Database, subset: Subset | None = None) -> str:
    facts = database.facts
    if not facts.ledger.read:
        skipped = "".join(
            f"; {count:,} skipped as {cause}" for cause, count in facts.insitu_files.skipped.items()
        )
        return f"the in situ files hold no sample{skipped}."
    if subset and Reason.NOT_CHOSEN in facts.ledger.dropped and not database.samples.months:
        return (
            f"none of the {facts.ledger.dropped[Reason.NOT_CHOSEN]:,} usable samples lies in {subset}. "
            f"They run {_period(facts.insitu_files)}; `reportgen inspect FILE` shows where they are."
        )
    counts = "; ".join(f"{reason}: {count:,}" for reason, count in facts.ledger.dropped.items())
    advice = _advice(product, database)
    if unread := len(facts.product_files.unread) + len(facts.insitu_files.unread):
        advice += f" {unread:,} of the files could not be read."
    return f"none of the {facts.ledger.read:,} samples read gave a pair ({counts}). {advice}"


def why_none_in_region(pairs: int) -> str:
    return f"none of its {pairs:,} pairs lies in this region. `reportgen list regions` has others."


def implausible_biases(analysed: Mapping[Triple, Analysed | None]) -> list[str]:
    """A couple that is far off in every region has more likely read a wrong variable than met a river."""
    medians = defaultdict(list)
    for triple, analysis in analysed.items():
        if analysis:
            medians[Couple(triple.product, triple.insitu)].append(analysis.median)
    return [
        f"{couple}: the median ΔSSS is {least:.1f}. Check that `variables` names a salinity on both sides"
        for couple, values in medians.items()
        if abs(least := min(values, key=abs)) > _IMPLAUSIBLE_BIAS
    ]


def failure_lines(failures: Sequence[Failure]) -> list[str]:
    """Many files that fail alike take one line, since one wrong key fails them all."""
    alike = defaultdict(list)
    for failure in failures:
        alike[failure.cause].append(str(failure))
    return [
        line
        for same in alike.values()
        for line in (
            same if len(same) <= _NAMED_ALIKE else [f"{same[0]} ({len(same) - 1:,} more fail alike)"]
        )
    ]


def _advice(product: Product, database: Database) -> str:
    facts = database.facts
    if Reason.NO_PIXEL in facts.ledger.dropped:
        if database.samples.on_land > _MOSTLY:
            return "Most samples are on land: check whether latitude and longitude are swapped, or a sign is lost."
        suspects = "that latitude and longitude are not swapped, the product's coverage"
        rule = " and its `keep` rule" if product.keep else ""
        corners = ", or set `reach: cell` for moorings" if product.kind == "composite" else ""
        return f"No valid pixel lies within {facts.radius_km:.4g} km. Check {suspects}{rule}{corners}."
    if Reason.OUTSIDE_PERIOD in facts.ledger.dropped:
        months = list(database.samples.months.values())
        samples = FileCount.of(0, [(month.first, month.last) for month in months], ())
        return (
            f"The samples run {_period(samples)}, and the product's files {_period(facts.product_files)}. "
            "Add files that cover the same days."
        )
    remedies = {
        Reason.NO_CAST: "Check that `variables: {cast: ...}` names what numbers the casts.",
        Reason.NO_TIME_OR_POSITION: "Check `variables` for time, lat and lon, and their flags.",
        Reason.NO_SALINITY: "Check that `variables: {sss: ...}` names a salinity, with values from 0 to 50.",
        Reason.NO_SURFACE_LEVEL: "Check the depths against `max_depth_m`.",
        Reason.BAD_FLAG: "Check the flags against `good_flags`.",
        Reason.EXCLUDED: "Check `exclude` and the grey list.",
        Reason.NO_SATELLITE_VALUE: "Check that `variables: {satellite_sss: ...}` names a salinity.",
    }
    return remedies[max(remedies, key=lambda reason: facts.ledger.dropped.get(reason, 0))]


def _period(files: FileCount) -> str:
    return f"from {files.first} to {files.last}" if files.first else "have no dates"
