"""The running median along tracks, which brings ship data to a satellite's resolution."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.indexers import BaseIndexer

from reportgen.geo.sphere import LIMIT_SLACK_KM, distance_km
from reportgen.matchup.table import Table, length, milliseconds, stack, take

TRACK_COLUMNS = ("platform", "time", "lat", "lon", "sss", "sst")
# Along-track distances are whole micrometres, so a sum does not depend on where it started.
_STEPS_PER_KM = 1e9
# Without a limit in time, the window of a platform on station would hold its whole stay.
_LONGEST_REACH = np.timedelta64(15, "D")


class _Windows(NamedTuple):
    """Row ranges in a table sorted along its tracks."""

    start: np.ndarray
    stop: np.ndarray
    track_stop: np.ndarray


class _GivenWindows(BaseIndexer):
    windows: _Windows

    def get_window_bounds(
        self,
        num_values: int = 0,
        min_periods: Any = None,
        center: Any = None,
        closed: Any = None,
        step: Any = None,
    ) -> tuple[np.ndarray, np.ndarray]:
        return self.windows.start, self.windows.stop


def running_medians(
    months: Iterable[tuple[str, Table]], width_km: float, gap: np.timedelta64
) -> Iterator[tuple[str, Table]]:
    """Compute `sss_filtered` and `sst_filtered` for each month's samples, row for row.

    A sample's window holds the samples of its track within `width_km` / 2 along the track and within 15 days.
    A pause longer than `gap` starts a new track.

    Months come in rising order. Only the samples whose windows are still open are carried from one to the
    next, so memory does not grow with the record; a month is yielded once its last window has closed.
    """
    carried: Table = {}
    results: dict[np.datetime64, Table] = {}
    for month, samples in months:
        count = length(samples)
        results[np.datetime64(month, "M")] = {
            name: np.full(count, np.nan, np.float32) for name in ("sss_filtered", "sst_filtered")
        }
        fresh = {name: samples[name] for name in TRACK_COLUMNS}
        fresh |= {"row": np.arange(count), "pending": np.ones(count, dtype=bool)}
        horizon = (np.datetime64(month, "M") + 1).astype("datetime64[ms]")
        carried = _settle(stack([carried, fresh]), width_km, gap, horizon, results)
        unfinished = set(np.unique(carried["time"][carried["pending"]].astype("datetime64[M]")))
        for finished in [key for key in results if key not in unfinished]:
            yield str(finished), results.pop(finished)
    if length(carried):
        _settle(carried, width_km, gap, carried["time"].max() + 2 * gap, results)
    yield from ((str(month), filtered) for month, filtered in results.items())


def _settle(
    samples: Table,
    width_km: float,
    gap: np.timedelta64,
    horizon: np.datetime64,
    results: dict[np.datetime64, Table],
) -> Table:
    """Fill in the medians that no sample from `horizon` on can change; return the rows that the rest need."""
    if not length(samples):
        return samples
    platform = pd.factorize(samples["platform"])[0]
    order = _along_tracks(platform, samples)
    samples = take(samples, order)
    windows = _windows(platform[order], samples, width_km, gap)
    may_go_on = samples["time"][windows.track_stop - 1] + gap >= horizon
    may_go_on &= samples["time"] + _LONGEST_REACH >= horizon
    ready = samples["pending"] & ~(may_go_on & (windows.stop == windows.track_stop))

    month, row = samples["time"][ready].astype("datetime64[M]"), samples["row"][ready]
    for name in ("sss", "sst"):
        rolling = pd.Series(samples[name], dtype=np.float64).rolling(
            _GivenWindows(windows=windows), min_periods=1
        )
        medians = rolling.median().to_numpy()[ready]
        for key, filtered in results.items():
            filtered[f"{name}_filtered"][row[month == key]] = medians[month == key]

    pending = samples["pending"] = samples["pending"] & ~ready
    opened, closed = (np.bincount(edge[pending], minlength=len(order) + 1) for edge in windows[:2])
    return take(samples, np.cumsum(opened - closed)[:-1] > 0)


def _along_tracks(platform: np.ndarray, samples: Table) -> np.ndarray:
    """Order the samples by platform and time."""
    order = np.lexsort((samples["time"], platform))
    time = samples["time"][order]
    if ((time[1:] == time[:-1]) & (np.diff(platform[order]) == 0)).any():
        # Position settles equal times, so that the order of rows and files cannot.
        order = np.lexsort((samples["lon"], samples["lat"], samples["time"], platform))
    return order


def _windows(platform: np.ndarray, samples: Table, width_km: float, gap: np.timedelta64) -> _Windows:
    """Find each sample's window, in a table that is sorted along its tracks."""
    lat, lon = samples["lat"], samples["lon"]
    reach = round((width_km / 2 + LIMIT_SLACK_KM) * _STEPS_PER_KM)
    new_track = (np.diff(platform) != 0) | (np.diff(samples["time"]) > gap)
    steps = np.rint(distance_km(lat[:-1], lon[:-1], lat[1:], lon[1:]) * _STEPS_PER_KM).astype(np.int64)
    along = np.concatenate([[0], np.cumsum(np.where(new_track, reach + 1, np.minimum(steps, reach + 1)))])
    track = np.concatenate([[0], np.cumsum(new_track)])
    # Times of different tracks are laid end to end, so that one search serves them all.
    pauses = np.where(new_track, 0, np.diff(milliseconds(samples["time"])))
    elapsed, longest = np.concatenate([[0], np.cumsum(pauses)]), _LONGEST_REACH // np.timedelta64(1, "ms")
    return _Windows(
        np.maximum(np.searchsorted(along, along - reach), np.searchsorted(elapsed, elapsed - longest)),
        np.minimum(
            np.searchsorted(along, along + reach, "right"),
            np.searchsorted(elapsed, elapsed + longest, "right"),
        ),
        np.cumsum(np.bincount(track))[track],
    )
