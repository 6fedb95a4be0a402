"""The Python API: the jobs of the command line, returning pandas and xarray objects."""

import datetime
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import pandas as pd
import xarray as xr

from reportgen import layout
from reportgen.catalog.loading import load_catalog
from reportgen.catalog.model import Catalog
from reportgen.catalog.periods import StudyPeriod
from reportgen.errors import NoPairsError
from reportgen.layout import Triple
from reportgen.matchup.mdb_dataset import mdb_dataset
from reportgen.release.build import Outcome, build
from reportgen.release.checking.check import check_catalog
from reportgen.release.checking.entries import entries_table
from reportgen.release.diff.changes import diff_releases
from reportgen.release.outcome import results
from reportgen.release.outcome.explanations import failure_lines, why_none_in_region
from reportgen.release.planning.arguments import (
    check_pdf_target,
    checked_date,
    release_request,
    single_request,
)
from reportgen.release.planning.request import Couple, Goal, Request
from reportgen.release.storage.session import Options
from reportgen.resources import user_path

_Path = str | PathLike[str]
_Ids = str | Sequence[str]
_Engine = Literal["html", "latex"]
_Date = str | datetime.date


@dataclass(frozen=True)
class BuildResult:
    """What a build did, as tables."""

    reports: pd.DataFrame  # product, insitu, region and pdf of each report that is up to date
    without_pairs: pd.DataFrame  # product, insitu, why
    failures: pd.DataFrame  # what, cause
    tasks: pd.DataFrame  # task, why: what was done, or in a dry run would be


class Study:
    """A catalog, a data folder and an output folder.

    Every method reads the catalog afresh and computes only what is out of date. A file that cannot be read
    is left out with a warning.
    """

    def __init__(
        self,
        catalog: _Path | None = None,
        *,
        data: _Path = "data",
        output: _Path = "output",
        jobs: int | None = None,
        scheduler: str | None = None,
        progress: bool = False,
    ) -> None:
        self._catalog = None if catalog is None else _absolute(catalog)
        self._options = Options(_absolute(data), _absolute(output), jobs, scheduler, progress=progress)
        self._load_catalog()

    def build(
        self,
        *,
        products: _Ids = (),
        insitu: _Ids = (),
        regions: _Ids = (),
        engine: _Engine | None = None,
        date: _Date | None = None,
        force: bool = False,
        dry_run: bool = False,
        allow_empty: bool = False,
    ) -> BuildResult:
        """The whole release, or the part that ids and wildcards choose."""
        catalog = self._load_catalog()
        request = release_request(
            catalog, *([ids] if isinstance(ids, str) else ids for ids in (products, insitu, regions))
        )
        outcome = self._run(
            catalog,
            request,
            engine=engine,
            date=checked_date(date),
            force=force,
            dry_run=dry_run,
            allow_empty=allow_empty,
        )
        pdfs = [(*triple, self._options.output / layout.report_pdf(triple)) for triple in outcome.reports]
        return BuildResult(
            pd.DataFrame(pdfs, columns=[*Triple._fields, "pdf"]),
            pd.DataFrame(
                [(*c, why) for c, why in outcome.without_pairs.items()], columns=[*Couple._fields, "why"]
            ),
            pd.DataFrame(
                [(failure.what, failure.cause) for failure in outcome.failures], columns=["what", "cause"]
            ),
            pd.DataFrame([(str(key), why) for key, why in outcome.outdated.items()], columns=["task", "why"]),
        )

    def report(
        self,
        product: str,
        insitu: str,
        region: str,
        *,
        to: _Path | None = None,
        engine: _Engine | None = None,
        date: _Date | None = None,
        compare_all: bool = False,
    ) -> Path:
        """The path of one PDF. `compare_all` also computes the pairs that only its section 5 shows."""
        catalog, target = self._load_catalog(), None if to is None else _absolute(to)
        request = single_request(catalog, Goal.REPORT, product, insitu, region, rivals=compare_all)
        if target:
            check_pdf_target(target)
        outcome = self._run(catalog, request, engine=engine, date=checked_date(date))
        return results.pdf_path(outcome, self._options.output, Triple(product, insitu, region), target)

    def stats(
        self, product: str, insitu: str, region: str, *, reference: Literal["insitu", "DM", "ISAS"] = "insitu"
    ) -> pd.DataFrame:
        """The statistics of ΔSSS, indexed by condition, with the columns of the CSV files."""
        catalog = self._load_catalog()
        outcome = self._run(catalog, single_request(catalog, Goal.STATISTICS, product, insitu, region))
        triple = Triple(product, insitu, region)
        return results.statistics_table(outcome, self._options.output, triple, reference).set_index("cond")

    def match(self, product: str, insitu: str) -> list[Path]:
        """The match-up files, one per month."""
        catalog = self._load_catalog()
        outcome = self._run(catalog, single_request(catalog, Goal.DATABASE, product, insitu))
        return results.mdb_paths(outcome, self._options.output, Couple(product, insitu))

    def pairs(
        self, product: str, insitu: str, region: str | None = None, *, profiles: bool = False
    ) -> xr.Dataset:
        """The pairs as one dataset, as `open_mdb` gives them."""
        catalog = self._load_catalog()
        single_request(catalog, Goal.DATABASE, product, insitu, region or "")
        pairs = open_mdb(self.match(product, insitu), profiles=profiles)
        if region:
            inside = (
                catalog.regions[region].shape().contains(pairs["LATITUDE"].values, pairs["LONGITUDE"].values)
            )
            if not inside.any():
                raise NoPairsError(
                    f"{Triple(product, insitu, region)}: 0 pairs: {why_none_in_region(len(inside))}"
                )
            pairs = pairs.isel(pair=inside)
        return pairs

    def fetch(
        self,
        ids: _Ids,
        *,
        start: _Date | int | None = None,
        end: _Date | int | None = None,
        dry_run: bool = False,
        yes: bool = False,
    ) -> pd.DataFrame:
        """Download datasets from their providers into ``<data>/<id>/``.

        Only files that are missing or have changed are fetched, and your own files are never replaced. A failure
        gives a warning and a row of the result, and the rest is fetched. No other method uses the network.

        Parameters
        ----------
        ids : str or sequence of str
            Ids or wildcards of products, in situ datasets and auxiliary datasets. Pi-MEP's files are
            ``"pimep-masks"``, ``"pimep-masks/REGION"`` and ``"pimep-matchups/PRODUCT/INSITU"``.
        start, end : str, int or datetime.date, optional
            The first and the last year, month or day, both included, such as ``"2020-01"``. Every file whose
            period overlaps them is fetched. Wind and rain also get their ten days of history.
        dry_run : bool, default False
            Ask the providers for the files and their sizes, and download nothing.
        yes : bool, default False
            Fetch more than 5 GB without asking.

        Returns
        -------
        pandas.DataFrame
            One row for each file, with the columns ``id``, ``path``, ``status``, ``bytes`` (as the provider
            states it), ``address`` and ``cause``. The status is "fetched", "up to date", "yours", "no rows",
            "failed" or, in a dry run, "to fetch". A failure that concerns no single file has no path.

        Raises
        ------
        UsageError
            If an id or a date is wrong, if the disk is too full, or if more than 5 GB is not agreed to.

        Examples
        --------
        >>> study.fetch(["smap-l3-rss-v6-8dr", "argo"], start="2020-01", end="2020-03")  # doctest: +SKIP
        """
        from reportgen.fetch import days, display, run, targets  # no other method needs an HTTP library

        wanted = days.Days.of_period(StudyPeriod.parse(start, end))
        names = [ids] if isinstance(ids, str) else ids
        chosen = targets.named_targets(self._load_catalog(), names, self._options.data, wanted)
        plans = run.fetch(chosen, dry_run=dry_run, yes=yes, display=display.Display(self._options.progress))
        lines = [
            line for plan in plans for line in (*display.failure_lines(plan), *display.remark_lines(plan))
        ]
        _warn(lines, depth=1)
        return run.files_table(plans)

    def entries(self, kind: Literal["products", "insitu", "auxiliary", "regions"]) -> pd.DataFrame:
        """The catalog's entries by id, with the number of files found for each."""
        return entries_table(self._load_catalog(), kind, self._options.data).set_index("id")

    def check(self, *, all_files: bool = False) -> pd.DataFrame:
        """Try the files of each entry that has some. What looks wrong comes as warnings."""
        catalog = self._load_catalog()
        checked = check_catalog(catalog, release_request(catalog), self._options, all_files=all_files)
        _warn([*failure_lines(checked.failures), *checked.warnings], depth=1)
        return checked.table()

    def _load_catalog(self) -> Catalog:
        return load_catalog(self._catalog, self._options.data)

    def _run(self, catalog: Catalog, request: Request, **options: Any) -> Outcome:
        outcome = build(catalog, request, replace(self._options, **options))
        _warn([*failure_lines(outcome.failures), *outcome.warnings], depth=2)
        return outcome


def open_mdb(files: _Path | Sequence[_Path], *, profiles: bool = True) -> xr.Dataset:
    """Match-up files, or a folder of them, as one dataset in memory along the dimension `pair`.

    Without `profiles`, the profiles and the wind and rain histories, which are most of the size, are left out.
    """
    paths = [files] if isinstance(files, str | PathLike) else files
    return mdb_dataset([_absolute(path) for path in paths], two_dimensional=profiles)


def diff(old: _Path, new: _Path, *, tolerance: float = 0.01, count_tolerance: float = 0.01) -> pd.DataFrame:
    """The reports that appeared, vanished or moved between two output folders, largest change first."""
    return diff_releases(_absolute(old), _absolute(new), tolerance, count_tolerance)


def _absolute(path: _Path) -> Path:
    return user_path(path).absolute()


def _warn(problems: Sequence[str], depth: int) -> None:
    if problems:
        warnings.warn("\n".join(problems), stacklevel=depth + 2)
