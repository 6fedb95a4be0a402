"""What `Study.build` returns."""

from dataclasses import dataclass

import pandas as pd

from reportgen import layout
from reportgen.figures.numbers import counted
from reportgen.layout import Triple
from reportgen.release.outcome.model import Outcome
from reportgen.release.planning.request import Couple


@dataclass(frozen=True, repr=False)
class BuildResult:
    """What a build did, as four tables.

    Attributes
    ----------
    reports : pandas.DataFrame
        The ``product``, ``insitu``, ``region`` and ``pdf`` of each report that is up to date. ``pdf`` is None
        for a report without one. ``period`` is the name of one of the catalog's periods, or empty.
    without_pairs : pandas.DataFrame
        The ``product`` and ``insitu`` that have no pair, and ``why``.
    failures : pandas.DataFrame
        ``what`` failed, which is a file or a task, and the ``cause``.
    tasks : pandas.DataFrame
        Each ``task`` that was done, or in a dry run would be done, and ``why``.

    Examples
    --------
    >>> import reportgen
    >>> result = reportgen.Study("demo/catalog.yaml").build(dry_run=True)
    >>> result.failures.empty
    True
    """

    reports: pd.DataFrame
    without_pairs: pd.DataFrame
    failures: pd.DataFrame
    tasks: pd.DataFrame

    def __repr__(self) -> str:
        counts = (
            f"{counted(len(self.reports), 'report')} up to date",
            f"{len(self.without_pairs):,} without pairs",
            counted(len(self.failures), "failure"),
            counted(len(self.tasks), "task"),
        )
        failed = [f"\n  failed: {row.what}: {row.cause}" for row in self.failures.head(3).itertuples()]
        return f"<BuildResult: {', '.join(counts)}>{''.join(failed)}"


def build_result(outcome: Outcome) -> BuildResult:
    reports = [
        (*triple, None if triple in part.without_pdf else part.site / layout.report_pdf(triple), period)
        for period, part in ({"": outcome} | outcome.periods).items()
        for triple in part.reports
    ]
    return BuildResult(
        pd.DataFrame(reports, columns=[*Triple._fields, "pdf", "period"]),
        pd.DataFrame(
            [(*c, why) for c, why in outcome.without_pairs.items()], columns=[*Couple._fields, "why"]
        ),
        pd.DataFrame(
            [(failure.what, failure.cause) for failure in outcome.failures], columns=["what", "cause"]
        ),
        pd.DataFrame([(str(key), why) for key, why in outcome.outdated.items()], columns=["task", "why"]),
    )
