"""The `fetch` command, and the `--fetch` option of the commands that build."""

from argparse import Namespace
from collections.abc import Callable, Sequence

from reportgen.catalog.loading import load_catalog
from reportgen.catalog.periods import StudyPeriod
from reportgen.cli.messages import counted, say
from reportgen.fetch.days import Days
from reportgen.fetch.display import Display, failure_lines
from reportgen.fetch.folder import Status
from reportgen.fetch.plan import FolderPlan
from reportgen.fetch.run import fetch
from reportgen.fetch.samples import study_targets
from reportgen.fetch.targets import named_targets
from reportgen.release.planning.arguments import Job
from reportgen.release.planning.inputs import files_of
from reportgen.resources import user_path


def fetch_command(arguments: Namespace) -> int:
    days, data = Days.of_period(StudyPeriod.parse(arguments.start, arguments.end)), user_path(arguments.data)
    targets = named_targets(load_catalog(arguments.catalog), arguments.ids, data, days)
    plans = fetch(targets, dry_run=arguments.dry_run, yes=arguments.yes, display=Display(shown=True))
    for plan in plans:
        for file in plan.having(Status.TO_FETCH if arguments.dry_run else Status.FETCHED):
            print(plan.target.folder / file.remote.path)
    return _show_failures(plans)


def fetch_and_then(arguments: Namespace, job: Job, work: Callable[[], int]) -> int:
    """Fetch the files that a job's samples need, then do its work. Give the worse of the two exit statuses."""
    data = user_path(arguments.data)
    with job.explaining_errors():
        targets, remarks = study_targets(
            job.catalog, job.request, data, with_auxiliary=arguments.with_auxiliary
        )
    for remark in remarks:
        say(remark)
    plans = fetch(targets, dry_run=arguments.dry_run, yes=arguments.yes, display=Display(shown=True))
    status = _show_failures(plans)
    if any(plan.having(Status.TO_FETCH) for plan in plans):
        say("What would be computed depends on those files, so the dry run ends here.")
        return status
    if status and not any(files_of(job.catalog.products[name], data) for name in job.request.products):
        return status
    return max(status, work())


def _show_failures(plans: Sequence[FolderPlan]) -> int:
    """Print the failures, and give the exit status."""
    for plan in plans:
        for line in failure_lines(plan):
            say(f"failed: {line}")
    if count := sum(len(plan.errors) for plan in plans):
        say(f"{counted(count, 'failure')} in fetching; everything else was fetched.")
    return 1 if count else 0
