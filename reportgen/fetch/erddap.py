"""Asking an ERDDAP server for a table, one month to a file."""

from datetime import date, timedelta
from urllib.parse import quote

from reportgen.catalog.download import Route
from reportgen.errors import UsageError
from reportgen.fetch.days import today
from reportgen.fetch.remote import DownloadError, NotFoundError, Offer, RemoteFile, Target

# A table has no modification time. Rows can arrive or be corrected late, so a recent month is asked for again.
_SETTLING_TIME = timedelta(days=60)


def check_has_a_start(route: Route, target: Target) -> None:
    if route.erddap and not (route.start or target.days.first):
        raise UsageError(
            f"{target.id}: its table is asked for by month. Give the first with --from, such as 2020-01"
        )


def monthly_tables(route: Route, target: Target) -> Offer:
    """Write the request for each month. Only downloading one shows its size, or that it has no rows."""
    stem, _, extension = str(route.erddap).rpartition("/")[2].rpartition(".")
    days = target.days.clipped(route.start, route.end).clipped(None, today())
    offer = Offer()
    for start in sorted({day.replace(day=1) for day in days}):
        end = date(start.year + start.month // 12, start.month % 12 + 1, 1)
        parts = (",".join(route.columns), f"time>={start}T00:00:00Z", f"time<{end}T00:00:00Z")
        url = f"{route.erddap}?{'&'.join(quote(part, safe='=') for part in parts)}"
        revision = f"{min(today(), end + _SETTLING_TIME)} {parts[0]}"
        offer.files.append(RemoteFile(url, f"{stem}_{start:%Y-%m}.{extension}", revision=revision))
    return offer


def means_no_rows(error: NotFoundError) -> bool:
    """Tell ERDDAP's 404 for a request that matches no row from its 404 for an unknown dataset."""
    return "produced no matching results" in error.body


def refusal(error: DownloadError) -> DownloadError:
    """Word the failure of a request that names an unknown dataset (404) or column (400)."""
    cause = "nothing at this address" if error.status == 404 else "the server does not accept the request"
    remedy = "Look the dataset up on that server, and correct `erddap` or `columns` under `download` in a --catalog"
    return DownloadError(error.address, f"{cause} ({error.status}). {remedy}", error.status)
