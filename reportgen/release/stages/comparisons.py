"""The comparison tables of section 5, their ranking charts and their pages. Each is made once and shared."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from reportgen import layout
from reportgen.analysis.results import ComparisonRow, ProductComparison
from reportgen.catalog.analysis import COMPARED_CONDITIONS, AnalysisSettings
from reportgen.catalog.insitu import Insitu
from reportgen.catalog.model import Catalog
from reportgen.catalog.products import Product
from reportgen.catalog.regions import Region
from reportgen.figures.drawn import Drawn
from reportgen.layout import Folders, Triple
from reportgen.publish.contents import Comparison, Edition
from reportgen.release.engine.runner import Runner
from reportgen.release.engine.tasks import Facts, Key, OutputFile, Task, writable_folder
from reportgen.release.planning.request import Couple
from reportgen.release.stages.analyses import Analysed, read_json, restored
from reportgen.release.stages.template_files import Files, TemplateFiles
from reportgen.version import VERSION


@dataclass(frozen=True)
class Rank(Task):
    rows: dict[str, tuple[ComparisonRow, ...]]
    style: Path

    label = "Drawing ranking charts"

    def run(self, folders: Folders, prepared: None) -> Facts:
        from reportgen.figures.ranking import draw_rankings

        folder = writable_folder(folders, layout.products_comparison(self.key.part, self.key.insitu))
        return {"figures": [asdict(drawn) for drawn in draw_rankings(self.rows, folder, self.style)]}


@dataclass(frozen=True)
class Compare(Task):
    region: Region
    subject: Product | Insitu
    comparison: Comparison
    fair: OutputFile | None
    settings: AnalysisSettings
    edition: Edition
    templates: Files
    software: str = VERSION

    label = "Writing comparisons"
    batch = 10
    shows_text = True

    def run(self, folders: Folders, prepared: None) -> Facts:
        from reportgen.publish.site.comparisons import write_comparison_page
        from reportgen.publish.tables import write_comparison_csvs

        of_products = isinstance(self.subject, Insitu)
        place = layout.products_comparison if of_products else layout.insitu_comparison
        folder = writable_folder(folders, place(self.region.id, self.subject.id))
        fair = read_product_comparison(folders.site, self.fair) if of_products else None
        write_comparison_csvs(self.comparison, "product" if of_products else "insitu", fair, folder)
        write_comparison_page(
            self.region, self.subject, self.comparison, fair, self.settings, self.edition, folders
        )
        return {}


def read_product_comparison(site: Path, output: OutputFile | None) -> ProductComparison:
    return read_json(ProductComparison, site / output.path) if output else ProductComparison()


def tables_of(triple: Triple) -> tuple[Key, Key]:
    """The two comparisons in which a triple is a row: of the products, and of the datasets."""
    return Key("compare", "", triple.insitu, triple.region), Key("compare", triple.product, "", triple.region)


def tabulate(
    catalog: Catalog,
    couples: Sequence[Couple],
    regions: Sequence[str],
    analysed: Mapping[Triple, Analysed | None],
    has_report: Callable[[Triple], bool],
    shown: Collection[Key],
) -> dict[Key, Comparison]:
    """The tables `shown`. A couple that is not up to date is named as left out."""
    conditions = [name for name in COMPARED_CONDITIONS if name == "all" or name in catalog.conditions]
    rows: dict[Key, dict[str, list[ComparisonRow]]] = defaultdict(lambda: defaultdict(list))
    left_out = defaultdict(list)
    for triple in (Triple(*couple, region) for couple in couples for region in regions):
        product, dataset = catalog.products[triple.product], catalog.insitu[triple.insitu]
        for key, entry in zip(tables_of(triple), (product, dataset), strict=True):
            if key in shown and triple not in analysed:
                left_out[key].append(entry.name)
            elif key in shown and (analysis := analysed[triple]):
                marks = (
                    product.was_made_with(dataset.id),
                    product.simulated or dataset.simulated,
                    has_report(triple),
                )
                for name in conditions:
                    rows[key][name].append(ComparisonRow(entry.id, entry.name, *analysis.row(name), *marks))
    return {
        key: Comparison({name: tuple(table[name]) for name in conditions}, tuple(left_out[key]))
        for key, table in rows.items()
    }


def publish_comparisons(
    runner: Runner,
    catalog: Catalog,
    tables: Mapping[Key, Comparison],
    fair: Mapping[tuple[str, str], OutputFile | None],
    edition: Edition,
    templates: TemplateFiles,
) -> dict[Key, Comparison]:
    """The tables whose charts, CSV files and page are up to date."""
    ranked = runner.run(
        Rank(key._replace(stage="rank"), table.rows, templates.figures)
        for key, table in tables.items()
        if key.insitu
    )
    settings, tasks = catalog.analysis, []
    for key, table in tables.items():
        region, charts = catalog.regions[key.part], ranked.get(key._replace(stage="rank"))
        if key.product:
            product = catalog.products[key.product]
            tasks.append(Compare(key, region, product, table, None, settings, edition, templates.comparisons))
        elif charts and (key.insitu, key.part) in fair:
            table = replace(table, charts=restored(tuple[Drawn, ...], charts.facts["figures"]))
            dataset, on_equal_terms = catalog.insitu[key.insitu], fair[key.insitu, key.part]
            tasks.append(
                Compare(key, region, dataset, table, on_equal_terms, settings, edition, templates.comparisons)
            )
    done = runner.run(tasks)
    return {task.key: task.comparison for task in tasks if task.key in done}
