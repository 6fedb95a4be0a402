"""The figures of one report: all of them as files, or one of them as a Figure."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from reportgen.analysis.results import Analysis
from reportgen.catalog.analysis import AnalysisSettings
from reportgen.errors import UsageError
from reportgen.figures.context import FigureContext
from reportgen.figures.drawn import Drawn
from reportgen.figures.files import write_figure
from reportgen.figures.grid import mark_as_simulated
from reportgen.figures.projection import view_of_region, world
from reportgen.figures.registry import FIGURES, INSITU_KINDS
from reportgen.figures.style import styled
from reportgen.garbage import collected_afterwards
from reportgen.geo.regions import Shape


class PlannedFigure(NamedTuple):
    """One figure of a report, not yet drawn."""

    name: str
    kind: str
    table: pd.DataFrame
    context: FigureContext

    def plot(self, *, simulated: bool = False) -> Figure:
        """Draw a new Figure in the current style."""
        figure = FIGURES[self.kind].plot(self.table, self.context)
        if simulated:
            mark_as_simulated(figure)
        return figure


def report_context(analysis: Analysis, shape: Shape, settings: AnalysisSettings) -> FigureContext:
    view = view_of_region(shape.extent, analysis.tables["boxes"])
    return FigureContext(analysis.tables, analysis.summary, settings, view, shape)


def plan_figures(context: FigureContext, kinds: Iterable[str] = FIGURES) -> Iterator[PlannedFigure]:
    """List the figures that a report has data for. A kind with many panels is split into several figures."""
    for kind in kinds:
        entry = FIGURES[kind]
        pages: list[tuple[str, ...]] = [()]
        if entry.panels:
            keys = tuple(entry.panels(context))
            pages = [
                keys[start : start + entry.most_panels] for start in range(0, len(keys), entry.most_panels)
            ]
        for number, panels in enumerate(pages, 1):
            page = replace(context, panels=panels)
            if (table := entry.table(page)) is not None:
                yield PlannedFigure(kind if number == 1 else f"{kind}-{number}", kind, table, page)


def is_figure_name(word: str) -> bool:
    """Test whether some report could have a figure of this name."""
    return re.sub(r"-\d+$", "", word) in FIGURES


def report_figure(context: FigureContext, name: str | None, style: Path, *, simulated: bool) -> Figure:
    """Draw the figure whose PNG file has the stem `name`."""
    planned = {figure.name: figure for figure in plan_figures(context)}
    if name not in planned:
        problem = "name a figure" if name is None else f"this report has no figure '{name}'"
        raise UsageError(f"{problem}. Choose one of: {', '.join(planned)}")
    with styled(style):
        return planned[name].plot(simulated=simulated)


def draw_report(
    analysis: Analysis,
    shape: Shape,
    settings: AnalysisSettings,
    folder: Path,
    style: Path,
    *,
    simulated: bool,
) -> list[Drawn]:
    """Write each figure of a match-up report, and its numbers, into `folder`."""
    return _write(plan_figures(report_context(analysis, shape, settings)), folder, style, simulated)


def draw_insitu_report(analysis: Analysis, folder: Path, style: Path, *, simulated: bool) -> list[Drawn]:
    """Write each figure of an in situ report, whose maps show the whole globe."""
    context = FigureContext(analysis.tables, analysis.summary, AnalysisSettings(), world(), noun="samples")
    return _write(plan_figures(context, INSITU_KINDS), folder, style, simulated)


def _write(figures: Iterable[PlannedFigure], folder: Path, style: Path, simulated: bool) -> list[Drawn]:
    drawn = []
    with styled(style):
        for planned in figures:
            name, kind, table, context = planned
            trim = FIGURES[kind].published
            with collected_afterwards():
                size = write_figure(
                    planned.plot(simulated=simulated), trim(table) if trim else table, folder, name
                )
            as_points = "part" in table and bool((table["part"] == "points").any())
            drawn.append(Drawn(name, kind, *size, context.panels, as_points))
    return drawn
