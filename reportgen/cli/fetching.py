"""The `fetch` command, and the `--fetch` option of the commands that build."""

from argparse import Namespace
from collections.abc import Sequence

from reportgen.catalog.loading import load_catalog
from reportgen.catalog.periods import StudyPeriod
from reportgen.cli.messages import counted, say
from reportgen.fetch.days import Days
from reportgen.fetch.display import Display, failure_lines
from reportgen.fetch.folder import Status
from reportgen.fetch.plan import FolderPlan
from reportgen.fetch.run import fetch
from reportgen.fetch.targets import named_targets
from reportgen.resources import user_path


def fetch_command(arguments: Namespace) -> int:
    days, data = Days.of_period(StudyPeriod.parse(arguments.start, arguments.end)), user_path(arguments.data)
    targets = named_targets(load_catalog(arguments.catalog), arguments.ids, data, days)
    plans = fetch(targets, dry_run=arguments.dry_run, yes=arguments.yes, display=Display(shown=True))
    for plan in plans:
        for file in plan.having(Status.TO_FETCH if arguments.dry_run else Status.FETCHED):
            print(plan.target.folder / file.remote.path)
    return show_fetch_failures(plans)


def show_fetch_failures(plans: Sequence[FolderPlan]) -> int:
    """Print the failures, and give the exit status."""
    for plan in plans:
        for line in failure_lines(plan):
            say(f"failed: {line}")
    if count := sum(len(plan.errors) for plan in plans):
        say(f"{counted(count, 'failure')} in fetching; everything else was fetched.")
    return 1 if count else 0
