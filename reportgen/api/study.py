"""`Study`: a catalog with its folders, and the commands as methods."""

import datetime
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd
import xarray as xr

from reportgen.api.build_result import BuildResult, build_result
from reportgen.api.docstrings import with_shared_parameters
from reportgen.api.files import AnyPath, Sampling, absolute, open_mdb
from reportgen.catalog.loading import load_catalog
from reportgen.catalog.model import Catalog
from reportgen.catalog.periods import StudyPeriod
from reportgen.errors import NoPairsError, ReportgenError
from reportgen.release.build import build
from reportgen.release.checking.check import check_catalog
from reportgen.release.checking.entries import entries_table
from reportgen.release.outcome import results
from reportgen.release.outcome.explanations import failure_lines, why_none_in_region
from reportgen.release.outcome.model import Outcome
from reportgen.release.planning.areas import BoundsArgument
from reportgen.release.planning.arguments import (
    Choices,
    Job,
    check_pdf_target,
    checked_date,
    release_job,
    single_job,
)
from reportgen.release.planning.request import Goal
from reportgen.release.storage.session import Options

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Ids = str | Sequence[str]
_Engine = Literal["html", "latex"]
_Date = str | datetime.date
_End = str | int | datetime.date | None


class Study:
    """A catalog, a data folder and an output folder.

    Every method reads the catalog afresh, and computes only what is out of date. A file that cannot be read is
    left out with a warning. Work runs in other processes.

    Parameters
    ----------
    catalog : path, optional
        Your YAML file, or a folder of them, laid over the built-in catalog.
    data : path, default "data"
        The folder in which entries look for ``<id>/``.
    output : path, default "output"
        The folder for results, which is also the website.
    jobs : int, optional
        The number of worker processes. Default: the usable cores.
    scheduler : str, optional
        The address of a Dask scheduler to run on.
    progress : bool, default False
        Whether to show progress bars.

    Raises
    ------
    CatalogError
        If the catalog has mistakes. The message lists them all.

    Examples
    --------
    >>> import reportgen
    >>> study = reportgen.Study("demo/catalog.yaml", output="output")
    """

    def __init__(
        self,
        catalog: AnyPath | None = None,
        *,
        data: AnyPath = "data",
        output: AnyPath = "output",
        jobs: int | None = None,
        scheduler: str | None = None,
        progress: bool = False,
    ) -> None:
        self._catalog = None if catalog is None else absolute(catalog)
        self._options = Options(absolute(data), absolute(output), jobs, scheduler, progress=progress)
        self._load_catalog()

    def __repr__(self) -> str:
        lines = {
            "catalog": self._catalog or "built in",
            "data": self._options.data,
            "output": self._options.output,
        }
        # Counting the files of an archive could take minutes, so this only asks whether there is a place to look.
        with suppress(ReportgenError):
            catalog = self._load_catalog()
            for kind in ("products", "insitu", "auxiliary"):
                entries = getattr(catalog, kind).items()
                ids = [key for key, entry in entries if entry.files or (self._options.data / key).is_dir()]
                ids += [
                    pairs.product if kind == "products" else pairs.insitu
                    for pairs in catalog.matchups
                    if kind != "auxiliary"
                ]
                lines[kind] = ", ".join(dict.fromkeys(ids)) or "none with files"
        return "\n".join(
            ["<reportgen.Study>", *(f"  {name + ':':<11}{value}" for name, value in lines.items())]
        )

    @with_shared_parameters
    def build(
        self,
        *,
        products: _Ids = (),
        insitu: AnyPath | Sequence[AnyPath] = (),
        regions: AnyPath | Sequence[AnyPath] = (),
        engine: _Engine | None = None,
        date: _Date | None = None,
        force: bool = False,
        dry_run: bool = False,
        allow_empty: bool = False,
        pdf: bool | None = None,
        start: _End = None,
        end: _End = None,
        bounds: BoundsArgument | None = None,
        sampling: Sampling | None = None,
    ) -> BuildResult:
        """Build the whole release, or a part of it: match-up files, reports and the website.

        Parameters
        ----------
        products, insitu, regions : str or sequence of str, optional
            Ids or wildcards. Default: all. `insitu` also takes files and folders, and `regions` a GeoJSON file.
            With a file and no region, the region is a box round the samples.
        {edition}
        force : bool, default False
            Compute again even what is up to date.
        dry_run : bool, default False
            Only list the tasks that are out of date.
        allow_empty : bool, default False
            Accept that a data folder is now empty, and remove what came from it.
        pdf : bool, optional
            Whether to typeset a PDF for every report, or for none. Default: as the catalog's ``release.pdf`` says.
            A PDF that is still up to date is always kept.
        {choices}

        Returns
        -------
        BuildResult
            The reports, the failures and the tasks, as tables.

        Examples
        --------
        >>> result = study.build(products="demo-l4-*", insitu="demo-floats", regions="demo-global")
        >>> result.reports["product"].tolist()
        ['demo-l4-merged']
        """
        ids: list[Any] = [
            [each] if isinstance(each, str | PathLike) else each for each in (products, insitu, regions)
        ]
        job = release_job(self._load_catalog(), ids[0], ids[1], ids[2], Choices(start, end, bounds, sampling))
        options = {"force": force, "dry_run": dry_run, "allow_empty": allow_empty, "pdf": pdf}
        with self._running(job, engine=engine, date=checked_date(date), **options) as outcome:
            return build_result(outcome)

    @with_shared_parameters
    def report(
        self,
        product: str,
        insitu: AnyPath,
        region: AnyPath | None = None,
        *,
        to: AnyPath | None = None,
        engine: _Engine | None = None,
        date: _Date | None = None,
        compare_all: bool = False,
        start: _End = None,
        end: _End = None,
        bounds: BoundsArgument | None = None,
        sampling: Sampling | None = None,
    ) -> Path:
        """Make one PDF report, computing only what it needs.

        Parameters
        ----------
        {couple}
        {region}
        to : path, optional
            Where to put a copy of the PDF.
        {edition}
        compare_all : bool, default False
            Also compute the pairs of the other products and datasets, which section 5 compares.
        {choices}

        Returns
        -------
        pathlib.Path
            The PDF.

        {no_pairs}

        Examples
        --------
        >>> study.report("demo-l4-merged", "demo-floats", "demo-global", to="merged.pdf").name
        'merged.pdf'
        """
        choices, target = Choices(start, end, bounds, sampling), None if to is None else absolute(to)
        job = single_job(
            self._load_catalog(), Goal.REPORT, product, insitu, region, choices, rivals=compare_all
        )
        if target:
            check_pdf_target(target)
        with self._running(job, engine=engine, date=checked_date(date)) as outcome:
            return results.pdf_path(outcome, job.triple, target)

    @with_shared_parameters
    def stats(
        self,
        product: str,
        insitu: AnyPath,
        region: AnyPath | None = None,
        *,
        reference: Literal["insitu", "DM", "ISAS"] = "insitu",
        start: _End = None,
        end: _End = None,
        bounds: BoundsArgument | None = None,
        sampling: Sampling | None = None,
    ) -> pd.DataFrame:
        """Compute the statistics of ΔSSS, satellite minus in situ salinity, under each condition.

        Parameters
        ----------
        {couple}
        {region}
        reference : {"insitu", "DM", "ISAS"}, default "insitu"
            What is subtracted: all in situ data, Argo's delayed mode only, or the ISAS analysis.
        {choices}

        Returns
        -------
        pandas.DataFrame
            One row for each condition, with the columns of the CSV files. ``Nb`` is the number of pairs and ``R2``
            has no unit; the other statistics and their 95 % intervals are in practical salinity.

        {no_pairs}

        Examples
        --------
        >>> table = study.stats("demo-l4-merged", "demo-floats", "demo-global")
        >>> bool(table.loc["all", "Nb"] > table.loc["C1", "Nb"])
        True
        """
        choices = Choices(start, end, bounds, sampling)
        job = single_job(self._load_catalog(), Goal.STATISTICS, product, insitu, region, choices)
        with self._running(job) as outcome:
            return results.statistics_table(outcome, job.triple, reference).set_index("cond")

    @with_shared_parameters
    def figure(
        self,
        product: str,
        insitu: AnyPath,
        region: AnyPath | None = None,
        name: str | None = None,
        *,
        start: _End = None,
        end: _End = None,
        bounds: BoundsArgument | None = None,
        sampling: Sampling | None = None,
    ) -> "Figure":
        """Draw one figure of a report, as a new matplotlib Figure that you may change and save.

        Only the pairs and their statistics are computed. The figure has the style of the reports, and keeps it when
        it is saved. An SVG or PDF file is vector, with real text; only a map layer of over 4,000 boxes is a raster.

        Parameters
        ----------
        {couple}
        {region}
        name : str
            The stem of the figure's PNG file in the report, such as ``"series"``, ``"maps"`` or ``"bins-2"``. If it
            is missing or wrong, the error lists the names.
        {choices}

        Returns
        -------
        matplotlib.figure.Figure
            Its ``axes`` are the panels in reading order, and maps are cartopy GeoAxes. It displays in Jupyter, and
            pyplot does not manage it.

        {no_pairs}

        Examples
        --------
        >>> figure = study.figure("demo-l4-merged", "demo-floats", "demo-global", "series")
        >>> figure.axes[0].set_ylabel("Practical salinity").get_text()
        'Practical salinity'
        >>> figure.savefig("series.svg")
        """
        from reportgen.release.outcome.figures import figure_of  # no other method loads matplotlib

        choices = Choices(start, end, bounds, sampling)
        job = single_job(self._load_catalog(), Goal.STATISTICS, product, insitu, region, choices)
        with self._running(job) as outcome:
            return figure_of(outcome, job.triple, name)

    @with_shared_parameters
    def match(
        self,
        product: str,
        insitu: AnyPath,
        *,
        start: _End = None,
        end: _End = None,
        bounds: BoundsArgument | None = None,
        sampling: Sampling | None = None,
    ) -> list[Path]:
        """Write the match-up files of a product and a dataset.

        Parameters
        ----------
        {couple}
        {choices}

        Returns
        -------
        list of pathlib.Path
            One NetCDF file for each month that has pairs.

        {no_pairs}

        Examples
        --------
        >>> study.match("demo-l4-merged", "demo-floats")[0].suffix
        '.nc'
        """
        choices = Choices(start, end, bounds, sampling)
        job = single_job(self._load_catalog(), Goal.DATABASE, product, insitu, None, choices)
        with self._running(job) as outcome:
            return results.mdb_paths(outcome, job.couple)

    @with_shared_parameters
    def pairs(
        self,
        product: str,
        insitu: AnyPath,
        region: AnyPath | None = None,
        *,
        profiles: bool = False,
        start: _End = None,
        end: _End = None,
        bounds: BoundsArgument | None = None,
        sampling: Sampling | None = None,
    ) -> xr.Dataset:
        """Give the pairs of a product and a dataset, in memory.

        Parameters
        ----------
        {couple}
        {region}
        profiles : bool, default False
            Also give the profiles, and the histories of wind and rain.
        {choices}

        Returns
        -------
        xarray.Dataset
            The variables of the match-up files along the dimension ``pair``, each with its units.

        {no_pairs}

        Examples
        --------
        >>> pairs = study.pairs("demo-l4-merged", "demo-floats")
        >>> delta = pairs["SSS_Satellite_product"] - pairs["SSS"]
        >>> bool(abs(delta.median()) < 0.5)
        True
        """
        choices = Choices(start, end, bounds, sampling)
        job = single_job(self._load_catalog(), Goal.DATABASE, product, insitu, region, choices)
        with self._running(job) as outcome:
            pairs = open_mdb(results.mdb_paths(outcome, job.couple), profiles=profiles)
        if not region:
            return pairs
        shape = job.catalog.regions[job.triple.region].shape()
        if not (inside := shape.contains(pairs["LATITUDE"].values, pairs["LONGITUDE"].values)).any():
            raise NoPairsError(f"{job.triple}: 0 pairs: {why_none_in_region(len(inside))}")
        return pairs.isel(pair=inside)

    def fetch(
        self,
        ids: _Ids,
        *,
        start: _End = None,
        end: _End = None,
        samples: AnyPath | None = None,
        sampling: Sampling | None = None,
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
        samples : str or path, optional
            The id, file or folder of an in situ dataset. Only the days that its samples need are then fetched.
        sampling : {"track", "profile", "point"}, optional
            How that file was sampled, if its data do not show it.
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
        >>> study.fetch(["smap-l3-rss-v6-8dr", "ccmp", "cmorph", "woa"], samples="cruise.csv")  # doctest: +SKIP
        """
        # No other method needs an HTTP library.
        from reportgen.fetch import days, display, run, targets
        from reportgen.fetch.samples import narrowed_to_samples

        catalog, wanted = self._load_catalog(), days.Days.of_period(StudyPeriod.parse(start, end))
        names = [ids] if isinstance(ids, str) else ids
        chosen = targets.named_targets(catalog, names, self._options.data, wanted)
        if samples is not None:
            job = release_job(catalog, insitu=[samples], choices=Choices(sampling=sampling))
            with job.explaining_errors():
                chosen = narrowed_to_samples(
                    chosen, job.catalog, job.request.datasets, self._options.data, wanted
                )
        plans = run.fetch(chosen, dry_run=dry_run, yes=yes, display=display.Display(self._options.progress))
        lines = [
            line for plan in plans for line in (*display.failure_lines(plan), *display.remark_lines(plan))
        ]
        _warn(lines, depth=1)
        return run.files_table(plans)

    def entries(self, kind: Literal["products", "insitu", "auxiliary", "regions"]) -> pd.DataFrame:
        """List the catalog's entries of one kind.

        Parameters
        ----------
        kind : {"products", "insitu", "auxiliary", "regions"}
            The section of the catalog.

        Returns
        -------
        pandas.DataFrame
            One row for each id, with its name, the number of files found, and where to get them.

        Examples
        --------
        >>> bool(study.entries("insitu").loc["demo-floats", "files"] > 0)
        True
        """
        return entries_table(self._load_catalog(), kind, self._options.data).set_index("id")

    def check(self, *, all_files: bool = False) -> pd.DataFrame:
        """Read a few files of each entry that has some, and write nothing. What looks wrong gives a warning.

        Parameters
        ----------
        all_files : bool, default False
            Read every file, and not five of each entry.

        Returns
        -------
        pandas.DataFrame
            For each entry: the numbers of files found, read and unread, the first and last day in those read,
            and the variables that served.

        Examples
        --------
        >>> int(study.check()["unread"].sum())
        0
        """
        catalog = self._load_catalog()
        checked = check_catalog(catalog, release_job(catalog).request, self._options, all_files=all_files)
        _warn([*failure_lines(checked.failures), *checked.warnings], depth=1)
        return checked.table()

    def _load_catalog(self) -> Catalog:
        return load_catalog(self._catalog, self._options.data)

    @contextmanager
    def _running(self, job: Job, **options: Any) -> Iterator[Outcome]:
        """Build what the job asks for, warn of what went wrong, and give the outcome."""
        outcome = build(job.catalog, job.request, replace(self._options, **options))
        problems = [*failure_lines(outcome.failures), *outcome.warnings]
        _warn([*problems, *job.advice_on(problems)], depth=3)
        with job.explaining_errors():
            yield outcome


def _warn(problems: Sequence[str], depth: int) -> None:
    if problems:
        warnings.warn("\n".join(problems), stacklevel=depth + 2)
