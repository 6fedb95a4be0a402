"""Mistakes that a user can mend. Anything else that is raised is a bug."""

from collections.abc import Iterable
from difflib import get_close_matches
from os import PathLike


class ReportgenError(Exception):
    """A problem whose message names the place, the cause and the remedy. It is the base of all the others.

    Examples
    --------
    >>> import reportgen
    >>> try:
    ...     study.stats("no-such-product", "demo-floats")
    ... except reportgen.ReportgenError as error:
    ...     print(type(error).__name__)
    UsageError
    """


class UsageError(ReportgenError):
    """The call cannot be carried out as given, because of an unknown id, a wrong argument or a lack of data.

    Examples
    --------
    >>> import pandas as pd, reportgen
    >>> reportgen.statistics(pd.DataFrame({"SSS": [35.0], "SSS_Satellite_product": [35.1]}))
    Traceback (most recent call last):
    reportgen.errors.UsageError: pairs: there is no DATE. Keep these variables when you subset
    """


class CatalogError(UsageError):
    """One or more mistakes in the catalog, one per line.

    Examples
    --------
    >>> import pathlib, reportgen
    >>> _ = pathlib.Path("typo.yaml").write_text("publsher: Our laboratory")
    >>> reportgen.Study("typo.yaml")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    reportgen.errors.CatalogError: ...publsher: unknown key. Did you mean 'publisher'?
    """


class InputError(ReportgenError):
    """A data file that cannot be read as its catalog entry describes.

    Attributes
    ----------
    path : path
        The file.
    cause : str
        What is wrong with it, and the remedy.

    Examples
    --------
    >>> import reportgen
    >>> try:
    ...     reportgen.open_mdb("absent.nc")
    ... except reportgen.InputError as error:
    ...     print(error.cause)
    cannot be opened: No such file or directory
    """

    def __init__(self, path: str | PathLike[str], cause: str) -> None:
        super().__init__(path, cause)
        self.path = path
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.path}: {self.cause}"


class NoPairsError(ReportgenError):
    """Satellite data and samples that give no pair. The message says why.

    Examples
    --------
    >>> study.pairs("demo-l4-merged", "demo-floats", start=1990, end=1990)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    reportgen.errors.NoPairsError: ... 0 pairs: none of the ... usable samples lies in ...
    """


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence, with a leading space, that offers the nearest known name, or a short list of them all."""
    spellings = {candidate.lower(): candidate for candidate in known}
    if close := get_close_matches(name.lower(), spellings, n=1, cutoff=0.6):
        return f" Did you mean '{spellings[close[0]]}'?"
    if 0 < len(spellings) <= 15:
        return f" Known: {', '.join(sorted(spellings.values()))}."
    return ""
