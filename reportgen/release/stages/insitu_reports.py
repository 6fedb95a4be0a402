"""The report on each in situ dataset by itself."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from reportgen import layout
from reportgen.analysis.insitu import analyse_samples
from reportgen.analysis.pairs import used_columns, with_platform_codes
from reportgen.analysis.results import Summary
from reportgen.catalog.analysis import AnalysisSettings
from reportgen.catalog.model import Catalog
from reportgen.figures.drawn import Drawn
from reportgen.layout import Folders
from reportgen.matchup.table import Table, blank, length
from reportgen.publish.contents import Edition, InsituContents
from reportgen.release.engine.fingerprints import Fingerprints
from reportgen.release.engine.runner import Runner
from reportgen.release.engine.tasks import Facts, Key, OutputFile, Task, writable_folder
from reportgen.release.planning.request import Couple
from reportgen.release.stages.analyses import restored
from reportgen.release.stages.conditions import Conditions
from reportgen.release.stages.coverage import Coverage
from reportgen.release.stages.dating import Dates
from reportgen.release.stages.pdfs import PdfPlanner, WriteDocument
from reportgen.release.stages.reports import auxiliary_file_counts, images_digest
from reportgen.release.stages.samples import SampleSet
from reportgen.release.stages.template_files import TemplateFiles
from reportgen.release.storage.table_files import read_table


@dataclass(frozen=True)
class DrawInsitu(Task):
    months: tuple[tuple[OutputFile, ...], ...]  # the samples, then their conditions
    count: int
    settings: AnalysisSettings
    profiles: bool
    simulated: bool
    style: Path

    label = "Drawing in situ figures"

    def run(self, folders: Folders, prepared: None) -> Facts:
        from reportgen.figures.report import draw_insitu_report

        analysis = analyse_samples(self._samples(folders.site), self.settings, profiles=self.profiles)
        folder = writable_folder(folders, layout.insitu_folder(self.key.insitu) / "figures")
        drawn = draw_insitu_report(analysis, folder, self.style, simulated=self.simulated)
        return {"summary": asdict(analysis.summary), "figures": [asdict(figure) for figure in drawn]}

    def _samples(self, site: Path) -> Table:
        samples: Table = {}
        names, first = used_columns(self.settings), 0
        for files in self.months:
            month = {
                name: column
                for output in files
                for name, column in read_table(site / output.path, names).items()
            }
            for name, values in month.items():
                if name not in samples:
                    samples[name] = blank(values, self.count)
                samples[name][first : first + len(values)] = values
            first += length(month)
        return with_platform_codes(samples)


@dataclass(frozen=True)
class WriteInsituReport(WriteDocument):
    contents: InsituContents
    images: str

    label = "Writing in situ reports"

    def write(self, folders: Folders) -> None:
        from reportgen.publish.reports import write_insitu_report

        write_insitu_report(self.contents, self.edition, folders)


def publish_insitu_reports(
    runner: Runner,
    catalog: Catalog,
    samples: Mapping[Couple, SampleSet],
    conditions: Mapping[Couple, Conditions],
    coverage: Mapping[str, Coverage],
    edition: Edition,
    dates: Dates,
    templates: TemplateFiles,
    pdfs: PdfPlanner,
) -> None:
    auxiliary = tuple(catalog.auxiliary[name] for name in coverage)
    settings, drawings = catalog.analysis, []
    for owner, sample_set in samples.items():
        dataset, added = catalog.insitu[owner.insitu], conditions.get(owner, Conditions()).months
        if not owner.product and sample_set.months and added.keys() == sample_set.months.keys():
            drawings.append(
                DrawInsitu(
                    Key("insitu-figures", *owner),
                    tuple((month.samples, *added[name]) for name, month in sample_set.months.items()),
                    sample_set.ledger.kept,
                    settings,
                    dataset.sampling == "profile",
                    dataset.simulated or any(entry.simulated for entry in auxiliary),
                    templates.figures,
                )
            )
    tasks = []
    for drawing, record in runner.run(task for task in drawings if runner.wants(task.key)).items():
        key, dataset = drawing._replace(stage="insitu-report"), catalog.insitu[drawing.insitu]
        sample_set = samples[Couple("", dataset.id)]
        dataset = dataset.model_copy(update={"greylist": sample_set.greylist})
        contents = InsituContents(
            dataset,
            settings,
            auxiliary,
            sample_set.ledger,
            sample_set.files,
            restored(Summary, record.facts["summary"]),
            restored(tuple[Drawn, ...], record.facts["figures"]),
            Fingerprints(shows_text=False).of((dataset, auxiliary, settings))[:12],
            auxiliary_file_counts(
                catalog, coverage, conditions[Couple("", dataset.id)], list(sample_set.months.values())
            ),
        )
        date, content = dates.of(key, replace(contents, figures=()))
        dated = replace(edition, date=date)
        task = WriteInsituReport(
            key, contents, images_digest(record), content=content, edition=dated, templates=templates.reports
        )
        tasks.append(pdfs.planned(task))
    runner.run(tasks)
