"""Match-up reports: figures first, then the page and the PDF, so that a template edit draws nothing again."""

import json
import shutil
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from reportgen import layout
from reportgen.catalog.analysis import AnalysisSettings
from reportgen.catalog.auxiliary import Auxiliary
from reportgen.catalog.insitu import Insitu
from reportgen.catalog.model import Catalog
from reportgen.catalog.products import Product
from reportgen.catalog.regions import Region
from reportgen.figures.drawn import Drawn
from reportgen.layout import Folders, Triple
from reportgen.matchup.ledger import FileCount
from reportgen.publish.contents import Comparison, Edition, MatchupFacts, ReportContents
from reportgen.release.engine.fingerprints import Fingerprints, text_digest
from reportgen.release.engine.records import Record
from reportgen.release.engine.runner import Runner
from reportgen.release.engine.tasks import Facts, Key, OutputFile, Task, writable, writable_folder
from reportgen.release.planning.request import Couple
from reportgen.release.stages.analyses import Analysed, read_analysis, restored
from reportgen.release.stages.comparisons import read_product_comparison, tables_of
from reportgen.release.stages.conditions import Conditions, reach_of
from reportgen.release.stages.coverage import Coverage
from reportgen.release.stages.database import Database
from reportgen.release.stages.dating import Dates
from reportgen.release.stages.pdfs import PdfPlanner, WriteDocument
from reportgen.release.stages.samples import Month
from reportgen.release.stages.template_files import TemplateFiles


@dataclass(frozen=True)
class MapRegion(Task):
    region: Region
    style: Path

    label = "Mapping regions"
    shows_text = True

    def run(self, folders: Folders, prepared: None) -> Facts:
        from reportgen.figures.locator import draw_locator
        from reportgen.publish.masks import write_mask

        write_mask(self.region, writable(folders, layout.region_mask(self.region.id)))
        draw_locator(self.region.shape(), writable(folders, layout.region_map(self.region.id)), self.style)
        return {}


@dataclass(frozen=True)
class Draw(Task):
    summary: OutputFile
    tables: OutputFile
    region: Region
    settings: AnalysisSettings
    simulated: bool
    style: Path

    label = "Drawing figures"

    def run(self, folders: Folders, prepared: None) -> Facts:
        from reportgen.figures.report import draw_report

        analysis = read_analysis(folders.site, self.summary, self.tables)
        folder = writable_folder(folders, layout.report_folder(Triple(*self.key[1:])) / "figures")
        drawn = draw_report(
            analysis, self.region.shape(), self.settings, folder, self.style, simulated=self.simulated
        )
        return {"figures": [asdict(figure) for figure in drawn]}


@dataclass(frozen=True)
class Origins:
    """What all the reports of one product × dataset share."""

    product: Product
    insitu: Insitu
    auxiliary: tuple[Auxiliary, ...]
    auxiliary_files: dict[str, FileCount]
    matchups: MatchupFacts
    has_insitu_report: bool


@dataclass(frozen=True)
class WriteReport(WriteDocument):
    origins: Origins
    region: Region
    settings: AnalysisSettings
    summary: OutputFile
    tables: OutputFile
    figures: bytes  # as JSON, which takes a fifth of the memory
    images: str
    products: Comparison
    datasets: Comparison
    common_samples: OutputFile | None
    fingerprint: str

    label = "Writing reports"

    def write(self, folders: Folders) -> None:
        from reportgen.publish.reports import write_report

        analysis = read_analysis(folders.site, self.summary, self.tables)
        contents = ReportContents(
            **vars(self.origins),
            region=self.region,
            settings=self.settings,
            summary=analysis.summary,
            platforms=analysis.tables["platforms"],
            figures=restored(tuple[Drawn, ...], json.loads(self.figures)),
            products=self.products,
            datasets=self.datasets,
            fair=read_product_comparison(folders.site, self.common_samples),
            fingerprint=self.fingerprint,
        )
        write_report(contents, self.edition, folders)
        # The site quotes what was published, which after a partial build need not be the newest analysis.
        shutil.copyfile(
            folders.site / self.summary.path, writable(folders, published_summary(contents.triple))
        )


def published_summary(triple: Triple) -> str:
    return str(layout.CACHE / "published" / triple.product / triple.insitu / f"{triple.region}.json")


def images_digest(*records: Record) -> str:
    """Digest the PNG files of these tasks."""
    files = (item for record in records for item in record.files.items())
    return text_digest(",".join(digest for path, (_, digest) in files if path.endswith(".png")))


def auxiliary_file_counts(
    catalog: Catalog, auxiliary: Mapping[str, Coverage], conditions: Conditions, months: Sequence[Month]
) -> dict[str, FileCount]:
    """Count each auxiliary dataset's files near these months, of which there is at least one."""
    span = months[0].first, months[-1].last
    return {
        key: coverage.count(conditions.unread[key], reach_of(catalog.auxiliary[key], span))
        for key, coverage in auxiliary.items()
        if coverage.readable or coverage.unread
    }


def origins_of(
    catalog: Catalog,
    couple: Couple,
    database: Database,
    auxiliary: Mapping[str, Coverage],
    insitu_reports: Collection[str],
) -> Origins:
    months = [database.samples.months[name] for name in database.files]
    counts = auxiliary_file_counts(catalog, auxiliary, database.conditions, months)
    entries = tuple(catalog.auxiliary[key] for key in auxiliary)
    product, dataset = catalog.products[couple.product], catalog.insitu[couple.insitu]
    dataset = dataset.model_copy(update={"greylist": database.samples.greylist})
    return Origins(product, dataset, entries, counts, database.facts, couple.insitu in insitu_reports)


def publish_reports(
    runner: Runner,
    catalog: Catalog,
    analysed: Mapping[Triple, Analysed],
    origins: Mapping[Couple, Origins],
    comparisons: Mapping[Key, Comparison],
    fair: Mapping[tuple[str, str], OutputFile | None],
    edition: Edition,
    dates: Dates,
    templates: TemplateFiles,
    pdfs: PdfPlanner,
) -> dict[Triple, bool]:
    """Draw and write the reports. Returns those that are up to date, and whether each has a PDF."""
    # By region, so that a worker draws each region's land and graticule once.
    triples = sorted(analysed, key=lambda triple: triple.region)
    regions, settings, prints = catalog.regions, catalog.analysis, Fingerprints(shows_text=False)
    used = dict.fromkeys(triple.region for triple in triples)
    maps = runner.run(MapRegion(Key("region", part=name), regions[name], templates.figures) for name in used)
    shared = {triple: origins[Couple(triple.product, triple.insitu)] for triple in triples}
    figures = runner.run(
        Draw(
            Key("figures", *triple),
            analysed[triple].summary,
            analysed[triple].tables,
            regions[triple.region],
            settings,
            origin.product.simulated or origin.insitu.simulated or any(a.simulated for a in origin.auxiliary),
            templates.figures,
        )
        for triple, origin in shared.items()
    )
    tasks = []
    for triple, origin in shared.items():
        key, region, analysis = Key("report", *triple), regions[triple.region], analysed[triple]
        drawn, located = figures.get(Key("figures", *triple)), maps.get(Key("region", part=region.id))
        products, datasets = map(comparisons.get, tables_of(triple))
        if not (drawn and located and products and datasets):
            runner.hold(key)
            continue
        common = fair[triple.insitu, triple.region]
        numbers = analysis.summary, analysis.tables, products.rows, datasets.rows, common
        date, content = dates.of(key, origin, region, settings, *numbers)
        task = WriteReport(
            key,
            origin,
            region,
            settings,
            analysis.summary,
            analysis.tables,
            json.dumps(drawn.facts["figures"]).encode(),
            images_digest(drawn, located),
            products,
            datasets,
            common,
            prints.of((origin.product, origin.insitu, origin.auxiliary, region, settings))[:12],
            content=content,
            edition=replace(edition, date=date),
            templates=templates.reports,
        )
        tasks.append(pdfs.planned(task))
    written = runner.run(tasks)
    return dict(sorted((Triple(*task.key[1:]), task.edition.pdf) for task in tasks if task.key in written))
