"""A build, from the catalog to the site."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from reportgen.catalog.model import Catalog
from reportgen.layout import Triple
from reportgen.publish.contents import Edition, Failure
from reportgen.release.engine.runner import Runner
from reportgen.release.engine.tasks import Key
from reportgen.release.outcome.explanations import implausible_biases, why_no_pairs
from reportgen.release.planning.inputs import Inventory, take_inventory
from reportgen.release.planning.preflight import check_before_building
from reportgen.release.planning.request import Couple, Goal, Request
from reportgen.release.stages.analyses import Analysed, analyse_regions
from reportgen.release.stages.common_samples import compare_on_common_samples
from reportgen.release.stages.comparisons import publish_comparisons, tables_of, tabulate
from reportgen.release.stages.conditions import Conditions, Filtered, enrich, filter_tracks
from reportgen.release.stages.coverage import Coverage, date_files
from reportgen.release.stages.database import Database, write_databases
from reportgen.release.stages.dating import Dates
from reportgen.release.stages.insitu_reports import publish_insitu_reports
from reportgen.release.stages.matches import match
from reportgen.release.stages.reports import origins_of, publish_reports
from reportgen.release.stages.samples import SampleSet, prepare_samples
from reportgen.release.stages.site import publish_site, published
from reportgen.release.stages.template_files import TemplateFiles
from reportgen.release.storage import housekeeping
from reportgen.release.storage.manifest import write_manifest
from reportgen.release.storage.session import Options, open_runner


@dataclass
class Outcome:
    """What a build did. Whatever is absent from it failed, or in a dry run is not known yet."""

    couples: list[Couple] = field(default_factory=list)  # asked for, and with data
    databases: dict[Couple, Database] = field(default_factory=dict)
    analysed: dict[Triple, Analysed | None] = field(default_factory=dict)
    reports: list[Triple] = field(default_factory=list)
    without_pairs: dict[Couple, str] = field(default_factory=dict)
    failures: list[Failure] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    outdated: dict[Key, str] = field(default_factory=dict)
    removed: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Pairs:
    """What the stages up to the MDB files hand to those that publish."""

    samples: Mapping[Couple, SampleSet]
    auxiliary: Mapping[str, Coverage]
    conditions: Mapping[Couple, Conditions]
    filtered: Filtered
    databases: dict[Couple, Database]
    warnings: list[str]  # of the readers


def build(catalog: Catalog, request: Request, options: Options) -> Outcome:
    inventory = take_inventory(catalog, request, options.data, options.output)
    edition = Edition(catalog.publishing, "", options.engine or catalog.release.engine)
    warnings = check_before_building(catalog, request, inventory, options)
    with open_runner(options, request.wants) as runner:
        if request.goal >= Goal.REPORT and not options.scheduler:
            runner.before_work = partial(_check_engine, edition.engine)
        if not options.allow_empty:
            housekeeping.refuse_vanished_archives(runner, catalog, inventory, options.data)
        housekeeping.note_inputs(runner, catalog, inventory)
        couples = [couple for couple in inventory.couples if request.shows(*couple)]
        pairs = _make_pairs(runner, catalog, request, inventory, couples)
        warnings += pairs.warnings
        outcome = Outcome([couple for couple in couples if request.asks_for(*couple)], pairs.databases)
        for couple in outcome.couples:
            if couple in pairs.databases and not pairs.databases[couple].files:
                outcome.without_pairs[couple] = why_no_pairs(
                    catalog.products[couple.product], pairs.databases[couple]
                )
                runner.note(Key("no-pairs", *couple), {"why": outcome.without_pairs[couple]})
        if request.goal >= Goal.STATISTICS:
            outcome.analysed = analyse_regions(runner, catalog, pairs.databases, request.regions)
            warnings += implausible_biases(outcome.analysed)
        dates, templates = (
            Dates(options.date, runner.records),
            TemplateFiles.of(edition.publisher, edition.engine),
        )
        if request.goal >= Goal.REPORT:
            outcome.reports = _publish(
                runner, catalog, request, couples, pairs, outcome.analysed, edition, dates, templates
            )
        outcome.removed = housekeeping.retire_unplanned(runner, request)
        failures = housekeeping.failures_to_publish(runner)
        if request.goal >= Goal.REPORT:
            publish_site(runner, catalog, failures, edition, dates, templates, whole=request.whole)
        if not options.dry_run:
            write_manifest(runner, catalog, failures)
        return replace(
            outcome, failures=housekeeping.failures_met(runner), outdated=runner.outdated, warnings=warnings
        )


def _check_engine(engine: str) -> None:
    from reportgen.publish.reports import check_engine  # a build with nothing to do loads no typesetter

    check_engine(engine)


def _make_pairs(
    runner: Runner, catalog: Catalog, request: Request, inventory: Inventory, couples: list[Couple]
) -> _Pairs:
    samples = prepare_samples(runner, catalog, inventory)
    products, auxiliary = date_files(runner, catalog, inventory)
    matches = match(runner, catalog, (c for c in couples if c not in inventory.imported), samples, products)
    paired = {
        (c.insitu, month)
        for c, found in matches.items()
        if runner.wants(Key("mdb", *c))
        for month in found.months
    }

    def needs_conditions(owner: Couple, month: str) -> bool:
        # Imported pairs and an in situ report need every month; anything else, only those with pairs.
        in_full = owner.product or (request.goal == Goal.RELEASE and request.asks_for(*owner))
        return runner.wants(Key("enrich", *owner)) if in_full else (owner.insitu, month) in paired

    conditions = enrich(runner, catalog, samples, auxiliary, needs_conditions)
    with_pairs = [c for c in couples if (c in matches and matches[c].months) or c in samples]
    filtered = filter_tracks(runner, catalog, samples, with_pairs)
    databases = write_databases(runner, catalog, samples, matches, conditions, filtered)
    warned: list[tuple[str, SampleSet | Coverage]] = [
        *(
            (f"{owner}" if owner.product else owner.insitu, s)
            for owner, s in samples.items()
            if request.asks_for(*owner)
        ),
        *((name, coverage) for name, coverage in products.items() if request.asks_for(name, "")),
        *auxiliary.items(),
    ]
    warnings = [f"{name}: {warning}" for name, files in warned for warning in files.warnings]
    return _Pairs(samples, auxiliary, conditions, filtered, databases, warnings)


def _publish(
    runner: Runner,
    catalog: Catalog,
    request: Request,
    couples: list[Couple],
    pairs: _Pairs,
    analysed: Mapping[Triple, Analysed | None],
    edition: Edition,
    dates: Dates,
    templates: TemplateFiles,
) -> list[Triple]:
    if request.goal == Goal.RELEASE:
        auxiliary = tuple(catalog.auxiliary[name] for name in pairs.auxiliary)
        own = {owner: samples for owner, samples in pairs.samples.items() if request.asks_for(*owner)}
        publish_insitu_reports(runner, catalog, own, pairs.conditions, auxiliary, edition, dates, templates)
    insitu_reports = [
        key.insitu
        for key in published(runner.records, "insitu-report")
        if key in runner.planned or not request.whole
    ]
    asked = {
        t: analysis for t, analysis in analysed.items() if analysis and request.asks_for(t.product, t.insitu)
    }
    on_site = asked.keys() | {Triple(*key[1:]) for key in published(runner.records, "report")}
    shown = {key for triple in asked for key in tables_of(triple)}

    rivals = [triple for triple, analysis in analysed.items() if analysis and tables_of(triple)[0] in shown]
    common = compare_on_common_samples(
        runner, catalog, rivals, pairs.databases, pairs.samples, pairs.filtered
    )
    tables = tabulate(catalog, couples, request.regions, analysed, on_site.__contains__, shown)
    comparisons = publish_comparisons(
        runner, catalog, tables, common, replace(edition, engine="html"), templates
    )
    origins = {
        couple: origins_of(catalog, couple, pairs.databases[couple], pairs.auxiliary, insitu_reports)
        for couple in {Couple(triple.product, triple.insitu) for triple in asked}
    }
    return publish_reports(runner, catalog, asked, origins, comparisons, common, edition, dates, templates)
