"""Measures how empty the pages of a PDF are."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image

_DOTS_AN_INCH = 25
_TOP_MM, _BOTTOM_MM = 24, 20  # the margins, which hold the running header and footer
_LINE_GAP_MM = 10  # narrower blank bands are the ordinary space between blocks


def blank_shares(pdf):
    """For each page, the share of the text area's height that blank bands take up."""
    with TemporaryDirectory() as folder:
        subprocess.run(["pdftoppm", "-gray", "-r", str(_DOTS_AN_INCH), pdf, f"{folder}/page"], check=True)
        return [_blank_share(path) for path in sorted(Path(folder).iterdir())]


def _blank_share(path):
    dots_a_mm = _DOTS_AN_INCH / 25.4
    with Image.open(path) as page:
        area = np.asarray(page)[round(_TOP_MM * dots_a_mm) : -round(_BOTTOM_MM * dots_a_mm)]
    inked = np.flatnonzero((area < 250).any(axis=1))
    bands = np.diff([-1, *inked, len(area)]) - 1
    return bands[bands > _LINE_GAP_MM * dots_a_mm].sum() / len(area)
