"""A fetch, from its targets to the files on disk."""

import shutil
import sys
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass

import pandas as pd

from reportgen.catalog.products import Product
from reportgen.errors import UsageError
from reportgen.fetch import addresses, erddap
from reportgen.fetch.client import Client
from reportgen.fetch.display import Display, amount_text, files_text, remark_lines, size_text
from reportgen.fetch.folder import Status
from reportgen.fetch.plan import FolderPlan, PlannedFile, final_path, plan_folder
from reportgen.fetch.remote import DownloadError, NotFoundError, Target, public_address
from reportgen.fetch.transfer import download

ASK_ABOVE_BYTES = 5_000_000_000


def fetch(targets: Sequence[Target], *, dry_run: bool, yes: bool, display: Display) -> list[FolderPlan]:
    """Show what is to be fetched, then fetch it. A failure is recorded in its plan, and the rest goes on."""
    for target in targets:
        for route in target.routes:
            addresses.check_has_a_start(route, target)
            erddap.check_has_a_start(route, target)
    with closing(Client(display.say)) as client:
        plans = []
        for target in targets:
            plans.append(plan_folder(client, target))
            display.show_plan(plans[-1])
        wanted = [file for plan in plans for file in plan.having(Status.TO_FETCH)]
        if wanted and len(plans) > 1:
            display.say(f"In all: {amount_text(wanted)}")
        if not dry_run:
            consent = _Consent(given=yes)
            consent.require(sum(file.remote.size or 0 for file in wanted))
            _check_room(plans)
            for plan in plans:
                _carry_out(client, plan, display, consent)
    for plan in plans:
        display.say(*remark_lines(plan))
    return plans


def files_table(plans: Sequence[FolderPlan]) -> pd.DataFrame:
    """Tabulate every file that was offered, and every failure that concerns no single file."""
    rows: list[tuple] = []
    for plan in plans:
        for file in plan.files:
            path, cause = plan.target.folder / file.remote.path, file.error.cause if file.error else ""
            address = public_address(file.remote.url)
            rows.append((plan.target.id, path, file.status.value, file.remote.size, address, cause))
        rows += [(plan.target.id, None, Status.FAILED.value, None, e.address, e.cause) for e in plan.failures]
    table = pd.DataFrame(rows, columns=["id", "path", "status", "bytes", "address", "cause"])
    return table.astype({"bytes": "Int64"})


@dataclass
class _Consent:
    """The user's agreement to a large download. It is asked for at most once."""

    given: bool
    received: int = 0  # in bytes, which can pass the limit unannounced where sizes are unknown

    def require(self, size: int) -> None:
        if self.given or size <= ASK_ABOVE_BYTES:
            return
        problem = f"this fetch comes to {size_text(size)}, which is over {size_text(ASK_ABOVE_BYTES)}"
        if not (sys.stdin and sys.stdin.isatty()):
            raise UsageError(f"{problem}. Add --yes (in Python, yes=True), or ask for a shorter period")
        print(f"{problem[0].upper()}{problem[1:]}. Go on? [y/N] ", end="", file=sys.stderr, flush=True)
        if sys.stdin.readline().strip().lower() not in ("y", "yes"):
            raise UsageError("the fetch was declined. A shorter period needs less")
        self.given = True


def _check_room(plans: Sequence[FolderPlan]) -> None:
    needed: dict[int, int] = {}
    for plan in plans:
        folder = plan.target.folder.absolute()
        existing = next(path for path in (folder, *folder.parents) if path.exists())
        new = [file for file in plan.having(Status.TO_FETCH) if not plan.folder.holds(file.remote.path)]
        disk, free = existing.stat().st_dev, shutil.disk_usage(existing).free
        needed[disk] = needed.get(disk, 0) + sum(file.remote.size or 0 for file in new)
        if needed[disk] > free:
            raise UsageError(
                f"{existing} has {size_text(free)} free, and this fetch needs {size_text(needed[disk])} or more. "
                "Make room, ask for a shorter period, or give another --data"
            )


def _carry_out(client: Client, plan: FolderPlan, display: Display, consent: _Consent) -> None:
    wanted, superseded = plan.having(Status.TO_FETCH), _superseded_paths(plan)
    if not wanted and not superseded:
        return
    size = 0
    try:
        with plan.folder.locked():
            while remaining := plan.having(Status.TO_FETCH):
                consent.require(consent.received)
                # The bar ends before any question is asked.
                with display.progress(plan.target.id, remaining) as update:
                    size += _fetch_files(client, plan, remaining, consent, update)
            _remove_superseded(plan)
    except DownloadError as error:
        plan.failures.append(error)
    if wanted:
        fetched, failed = len(plan.having(Status.FETCHED)), len(plan.having(Status.FAILED))
        failures = f"; {failed:,} failed" if failed else ""
        display.say(f"{plan.target.id}: fetched {files_text(fetched)}, {size_text(size)}{failures}")


def _fetch_files(
    client: Client,
    plan: FolderPlan,
    files: Sequence[PlannedFile],
    consent: _Consent,
    update: Callable[[int, int], None],
) -> int:
    """Fetch files until all are done or the user must be asked, and count their bytes."""
    total = 0
    for done, file in enumerate(files):
        if file.status != Status.TO_FETCH:
            continue
        size = _fetch_file(client, plan, file, lambda size: update(done, total + size))  # noqa: B023
        total += size
        consent.received += size
        if not consent.given and consent.received > ASK_ABOVE_BYTES:
            break
    return total


def _fetch_file(client: Client, plan: FolderPlan, file: PlannedFile, on_bytes: Callable[[int], None]) -> int:
    partial, entry = plan.folder.partial(file.remote), plan.target.entry
    is_gridded = entry is None or isinstance(entry, Product)
    try:
        download(client, file.remote, partial, is_gridded=is_gridded, on_bytes=on_bytes)
    except DownloadError as error:
        if isinstance(error, NotFoundError) and erddap.means_no_rows(error):
            file.status = Status.NO_ROWS
        elif file.route.erddap and error.status in (400, 404):
            # The other months would fail alike, and ERDDAP bans a user who repeats a wrong request.
            refusal = erddap.refusal(error)
            for month in plan.having(Status.TO_FETCH):
                if month.route is file.route:
                    month.status, month.error = Status.FAILED, refusal
        elif file.route.optional:
            plan.files.remove(file)
            plan.notes.append(f"optional, and not fetched: {error.address}")
        else:
            file.status, file.error = Status.FAILED, error
        return 0
    size = partial.stat().st_size
    file.status = plan.folder.accept(file.remote)
    return size


def _superseded_paths(plan: FolderPlan) -> list[str]:
    """List the preliminary files in the folder whose final file is there too."""
    paths = set(plan.folder.paths_on_disk())
    finals = {(path, final_path(path, route)) for path in paths for route in plan.target.routes}
    return sorted({path for path, final in finals if final != path and final in paths})


def _remove_superseded(plan: FolderPlan) -> None:
    for path in _superseded_paths(plan):
        if not plan.folder.remove_if_ours(path):
            plan.notes.append(
                f"{plan.target.folder / path} is yours, and its final file is now there. Remove it"
            )
