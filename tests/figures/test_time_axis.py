"""A time axis can be read whatever the dates of a campaign."""

import numpy as np
import pytest

from reportgen.figures.grid import subplots
from reportgen.figures.ticks import set_time_axis


@pytest.mark.parametrize("columns", [1, 2])
def test_a_daily_axis_has_two_dates_or_more(columns):
    _, [axes, *_] = subplots(columns, columns, 40)
    rng = np.random.default_rng(0)
    for length in range(1, 130):
        days = np.datetime64("2012-01-01") + rng.integers(400) + np.arange(length)
        set_time_axis(axes, days, "day")
        ticks, (first, last) = axes.get_xticks(), axes.get_xlim()
        assert len(set(ticks)) >= 2 and first <= ticks.min() and ticks.max() <= last, days[[0, -1]]
