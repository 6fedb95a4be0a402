"""Each command, from its arguments to its exit status."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path

from reportgen.catalog.loading import load_catalog
from reportgen.catalog.model import Catalog
from reportgen.cli import messages
from reportgen.cli.messages import counted, say
from reportgen.errors import UsageError
from reportgen.release.build import Outcome, build
from reportgen.release.checking.check import check_catalog
from reportgen.release.checking.entries import entries_table
from reportgen.release.diff.changes import diff_releases
from reportgen.release.outcome import results
from reportgen.release.planning.arguments import (
    Choices,
    Job,
    check_pdf_target,
    checked_date,
    release_job,
    single_job,
)
from reportgen.release.planning.request import Goal
from reportgen.release.storage.manifest import holds_real_data
from reportgen.release.storage.session import Options
from reportgen.resources import user_path


def _options(arguments: Namespace) -> Options:
    given = {
        field.name: getattr(arguments, field.name) for field in fields(Options) if field.name in arguments
    }
    given |= {name: user_path(given[name]) for name in ("data", "output") if name in given}
    given["date"] = checked_date(given.get("date"))
    return Options(**given, progress=True)


def _catalog(arguments: Namespace) -> Catalog:
    return load_catalog(arguments.catalog, user_path(arguments.data))


def _choices(arguments: Namespace) -> Choices:
    return Choices(arguments.start, arguments.end, arguments.bounds, arguments.sampling)


def _release(job: Job, options: Options) -> int:
    outcome = build(job.catalog, job.request, options)
    if options.dry_run:
        return messages.show_plan(outcome)
    messages.show_readings(job, outcome)
    messages.show_release(outcome)
    status = messages.show_failures(outcome.failures)
    messages.show_how_to_add_keys(job, outcome)
    for insitu, region in dict.fromkeys(triple[1:] for triple in outcome.reports):
        if insitu in job.own_entries:
            messages.show_ranking(insitu, region, results.ranking(outcome, insitu, region))
    return status


def _build(arguments: Namespace) -> int:
    ids, choices = (arguments.product, arguments.insitu, arguments.region), _choices(arguments)
    if any(ids) if arguments.all else not any(ids) and choices == Choices():
        raise UsageError("give either --all, or a part with --product, --insitu and --region")
    if arguments.fetch and not arguments.product:
        raise UsageError("name the products to fetch with --product")
    job, options = release_job(_catalog(arguments), *ids, choices), _options(arguments)
    return _after_fetching(arguments, job, lambda: _release(job, options))


def _after_fetching(arguments: Namespace, job: Job, work: Callable[[], int]) -> int:
    if not arguments.fetch:
        return work()
    from reportgen.cli.fetching import fetch_and_then  # without --fetch, no HTTP library is loaded

    return fetch_and_then(arguments, job, work)


def _demo(arguments: Namespace) -> int:
    from reportgen.demo import write_study

    options, folder = _options(arguments), Path(arguments.folder)
    if holds_real_data(options.output):
        raise UsageError(
            f"{options.output} holds results from real data, which the demo would replace. Give another --output"
        )
    say(f"Writing a simulated study to {folder}")
    return _release(release_job(load_catalog(write_study(folder))), replace(options, data=folder / "data"))


def _single(arguments: Namespace, goal: Goal, show: Callable[[Job, Outcome], object]) -> int:
    ids = arguments.product, arguments.insitu, getattr(arguments, "region", None)
    rivals, options = getattr(arguments, "compare_all", False), _options(arguments)
    job = single_job(_catalog(arguments), goal, *ids, _choices(arguments), rivals=rivals)
    return _after_fetching(arguments, job, lambda: _build_one(job, options, show))


def _build_one(job: Job, options: Options, show: Callable[[Job, Outcome], object]) -> int:
    outcome = build(job.catalog, job.request, options)
    if options.dry_run:
        return messages.show_plan(outcome)
    messages.show_readings(job, outcome)
    messages.show_warnings(outcome.warnings)
    with job.explaining_errors():
        show(job, outcome)
    status = messages.show_failures(outcome.failures)
    messages.show_how_to_add_keys(job, outcome)
    return status


def _report(arguments: Namespace) -> int:
    if target := user_path(arguments.file) if arguments.file else None:
        check_pdf_target(target)
    return _single(
        arguments, Goal.REPORT, lambda job, outcome: print(results.pdf_path(outcome, job.triple, target))
    )


def _stats(arguments: Namespace) -> int:
    def show(job: Job, outcome: Outcome) -> None:
        table = results.statistics_table(outcome, job.triple, arguments.reference)
        messages.show_table(table if arguments.csv else messages.as_in_reports(table), as_csv=arguments.csv)
        messages.show_lacking(results.summary_of(outcome, job.triple).lacking)

    return _single(arguments, Goal.STATISTICS, show)


def _figure(arguments: Namespace) -> int:
    from reportgen.figures.report import is_figure_name  # no other command loads matplotlib in this process
    from reportgen.release.outcome import figures

    word = arguments.region
    if word and not arguments.name and is_figure_name(word) and word not in _catalog(arguments).regions:
        arguments.region, arguments.name = None, word
    target = user_path(arguments.file or f"{arguments.name}.png")
    if arguments.file:
        figures.check_figure_target(target)

    def show(job: Job, outcome: Outcome) -> None:
        figures.save_figure(figures.figure_of(outcome, job.triple, arguments.name), target)
        print(target)

    return _single(arguments, Goal.STATISTICS, show)


def _match(arguments: Namespace) -> int:
    def show(job: Job, outcome: Outcome) -> None:
        print(*results.mdb_paths(outcome, job.couple), sep="\n")
        messages.show_ledger(job.couple, outcome.databases[job.couple].facts.ledger)

    return _single(arguments, Goal.DATABASE, show)


def _inspect(arguments: Namespace) -> int:
    from reportgen.release.checking.inspection import inspect_file

    data = user_path(arguments.data)
    print(
        inspect_file(
            user_path(arguments.file), _catalog(arguments), data, arguments.entry, arguments.sampling
        )
    )
    return 0


def _fetch(arguments: Namespace) -> int:
    from reportgen.cli.fetching import fetch_command  # so that other commands load no HTTP library

    return fetch_command(arguments)


def _check(arguments: Namespace) -> int:
    catalog = _catalog(arguments)
    request = release_job(catalog).request
    checked = check_catalog(catalog, request, _options(arguments), all_files=arguments.all_files)
    print("The catalog is valid. These entries have files:")
    table = checked.table()
    messages.show_table(table.drop(columns="reading"), as_csv=False)
    print("Their files are read as follows; `reportgen inspect FILE` shows more:")
    print(*(f"  {row.id}: {row.reading}" for row in table.itertuples() if row.reading), sep="\n")
    most = counted(len(checked.couples) * len(request.regions), "report")
    print(
        f"`build --all` would make up to {most}, wherever there are pairs in {counted(len(request.regions), 'region')}:"
    )
    print(*(f"  {couple}" for couple in checked.couples), sep="\n")
    messages.show_warnings(checked.warnings)
    return messages.show_failures(checked.failures)


def _list(arguments: Namespace) -> int:
    table = entries_table(_catalog(arguments), arguments.kind, _options(arguments).data)
    if not arguments.csv and "pair_files" in table and not table["pair_files"].any():
        table = table.drop(columns="pair_files")
    messages.show_table(table, as_csv=arguments.csv)
    return 0


def _diff(arguments: Namespace) -> int:
    changes = diff_releases(
        Path(arguments.old), Path(arguments.new), arguments.tolerance, arguments.count_tolerance
    )
    if arguments.csv or len(changes):
        messages.show_table(changes, as_csv=arguments.csv)
    say(f"{counted(len(changes), 'report')} changed beyond the tolerance.")
    return 1 if len(changes) else 0


COMMANDS: dict[str, Callable[[Namespace], int]] = {
    "build": _build,
    "report": _report,
    "stats": _stats,
    "figure": _figure,
    "match": _match,
    "fetch": _fetch,
    "check": _check,
    "inspect": _inspect,
    "list": _list,
    "demo": _demo,
    "diff": _diff,
}
