"""What a report knows of a figure."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Drawn:
    """A figure that was written as `<name>.png`, with its plotted numbers in `<name>.csv`.

    `kind` chooses the section and the caption; a kind too large for one page comes as several figures.
    The kinds of a report are the keys of `registry.FIGURES`. A comparison has the kind `ranking`, whose
    figures are named `ranking-<condition>-<statistic>`.
    """

    name: str
    kind: str
    width: int  # pixels; every figure is drawn for the full text width
    height: int
    panels: tuple[str, ...] = ()  # the keys of panels a, b, ..., where they vary
    as_points: bool = False  # a scatter figure in which some panel shows points in place of contours
