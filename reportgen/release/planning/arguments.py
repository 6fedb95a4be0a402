"""Checks the arguments of a command or of a `Study` method, and turns them into a request."""

import datetime
from collections.abc import Sequence
from pathlib import Path

from reportgen.catalog.model import Catalog
from reportgen.errors import UsageError
from reportgen.release.planning.request import Goal, Request, matching_ids


def release_request(
    catalog: Catalog, products: Sequence[str] = (), insitu: Sequence[str] = (), regions: Sequence[str] = ()
) -> Request:
    """Everything, or the part that the ids and wildcards choose."""
    return Request(
        Goal.RELEASE,
        matching_ids(products or ["*"], catalog.products, "products"),
        matching_ids(insitu or ["*"], catalog.insitu, "insitu"),
        matching_ids(regions or catalog.release.regions or ["*"], catalog.regions, "regions"),
        whole=not (products or insitu or regions),
    )


def single_request(
    catalog: Catalog, goal: Goal, product: str, insitu: str, region: str = "", *, rivals: bool = False
) -> Request:
    if product in catalog.insitu and insitu in catalog.products and product not in catalog.products:
        raise UsageError(f"the product comes first, then the in situ dataset: {insitu} {product}")
    chosen = [
        matching_ids([name], getattr(catalog, kind), kind)
        for kind, name in (("products", product), ("insitu", insitu), ("regions", region or "*"))
    ]
    if chosen[:2] != [(product,), (insitu,)] or ((region or goal > Goal.DATABASE) and chosen[2] != (region,)):
        raise UsageError("give one id of each kind here. Wildcards are for `reportgen build`")
    return Request(goal, (product,), (insitu,), chosen[2] if region else (), computes_rivals=rivals)


def checked_date(date: str | datetime.date | None) -> str | None:
    try:
        return None if date is None else datetime.date.fromisoformat(str(date)).isoformat()
    except ValueError:
        raise UsageError(f"'{date}' is not a date. Write it like 2025-01-31") from None


def check_pdf_target(target: Path) -> None:
    """Before the work, not after it."""
    if target.is_dir() or target.suffix.lower() != ".pdf":
        raise UsageError(
            f"{target}: give the name of a PDF file, such as report.pdf. The output folder is --output"
        )
