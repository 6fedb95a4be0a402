"""The pages that lead to everything else. They list what the output folder holds, whichever build put it there."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from reportgen.analysis.results import Summary
from reportgen.catalog.model import Catalog
from reportgen.layout import Folders, Triple
from reportgen.publish.contents import Edition, Failure, ReleaseContents
from reportgen.publish.site.summary_rows import rows_of_published, rows_of_summary, summary_frame
from reportgen.release.engine.records import Records
from reportgen.release.engine.runner import Runner
from reportgen.release.engine.tasks import Facts, Key, OutputFile, Task
from reportgen.release.stages.analyses import read_json
from reportgen.release.stages.dating import Dates
from reportgen.release.stages.pdfs import has_pdf
from reportgen.release.stages.reports import published_summary
from reportgen.release.stages.template_files import Files, TemplateFiles
from reportgen.version import VERSION


@dataclass(frozen=True)
class WriteSite(Task):
    catalog: Catalog
    reports: dict[
        Triple, OutputFile | None
    ]  # their summaries; None where the cache that held one was deleted
    insitu_reports: tuple[str, ...]
    mdb_months: dict[tuple[str, str], tuple[str, ...]]
    without_pairs: dict[tuple[str, str], str]
    failures: tuple[Failure, ...]
    insitu_without_pdf: tuple[str, ...]
    content: str
    edition: Edition
    templates: Files
    software: str = VERSION

    label = "Writing the site"
    shows_text = True

    def run(self, folders: Folders, prepared: None) -> Facts:
        from reportgen.publish.site.pages import write_site

        release = ReleaseContents(
            self.catalog,
            summary_frame(self._rows(folders.site)),
            self.insitu_reports,
            self.mdb_months,
            self.without_pairs,
            self.failures,
            self.insitu_without_pdf,
        )
        write_site(release, self.edition, folders)
        return {"date": self.edition.date, "content": self.content}

    def _rows(self, site: Path) -> Iterator[tuple[Any, ...]]:
        for triple, output in self.reports.items():
            if output and (site / output.path).exists():
                yield from rows_of_summary(triple, read_json(Summary, site / output.path))
            else:
                yield from rows_of_published(triple, site)


def published(records: Records, stage: str) -> list[Key]:
    """The tasks of a stage that have finished at least once, and whose files are therefore on the site."""
    return [key for key, record in records.of_stage(stage).items() if record.files and record.facts]


def publish_site(
    runner: Runner,
    catalog: Catalog,
    failures: tuple[Failure, ...],
    edition: Edition,
    dates: Dates,
    templates: TemplateFiles,
    *,
    whole: bool,
) -> None:
    def is_known(key: Key) -> bool:
        return key.product in (*catalog.products, "") and key.insitu in catalog.insitu

    records, reports, months = runner.records, {}, defaultdict(list)
    for key in filter(is_known, published(records, "report")):
        if key.part in catalog.regions:
            path = published_summary(triple := Triple(*key[1:]))
            record = records[key]
            reports[triple] = record.output(path) if path in record.files else None
    for key in filter(is_known, published(records, "mdb")):
        months[key.product, key.insitu].append(key.part)
    of_insitu = list(filter(is_known, published(records, "insitu-report")))
    holdings = (
        reports,
        tuple(key.insitu for key in of_insitu),
        {couple: tuple(names) for couple, names in months.items()},
        {
            key[1:3]: record.facts["why"]
            for key, record in records.of_stage("no-pairs").items()
            if is_known(key)
        },
        failures,
    )
    date, content = dates.of(Key("site"), *holdings)
    without_pdf = tuple(key.insitu for key in of_insitu if not has_pdf(records[key]))
    dated = replace(edition, date=date)
    task = WriteSite(Key("site"), catalog, *holdings, without_pdf, content, dated, templates.site)
    runner.run([task], removes_files=whole)
