"""Gathers the findings of one report."""

import numpy as np

from reportgen.analysis.findings.classes import classifications
from reportgen.analysis.findings.contrasts import find_contrasts
from reportgen.analysis.findings.drifting import drift_finding
from reportgen.analysis.findings.limitations import limitations
from reportgen.analysis.findings.records import Findings
from reportgen.analysis.platforms.suspects import PlatformCheck
from reportgen.analysis.results import Drift
from reportgen.analysis.scope import Scope
from reportgen.analysis.selection import Selection


def find(
    selection: Selection, delta: np.ndarray, drift: Drift | None, check: PlatformCheck, scope: Scope
) -> Findings:
    """Test the pairs for every kind of finding. `delta` is the selection's ΔSSS, in rising order."""
    sortings = list(classifications(selection))
    contrasts = find_contrasts(selection, delta, sortings)
    return Findings(
        contrasts=contrasts.found,
        drift=drift_finding(selection, delta, drift),
        suspects=check.suspects,
        limitations=tuple(limitations(selection, sortings, scope)),
        tested_factors=contrasts.tested,
        checked_platforms=check.checked,
    )
