"""Grouping rows, each of which holds one level, into casts."""

import numpy as np
import pandas as pd

from reportgen.catalog.insitu import Insitu
from reportgen.geo.sphere import distance_km
from reportgen.readers.insitu.levels import Levels, Stations, group_rows, is_located, surface_samples
from reportgen.readers.records import Samples

CAST_GAP = np.timedelta64(6, "h")
_TURN_M = 5.0  # a smaller reversal is the swell, or a ship's roll
_MOVE_KM = 5.0


def numbered_casts(time: np.ndarray, *keys: np.ndarray, gap: np.timedelta64 = CAST_GAP) -> np.ndarray:
    """Give each row its cast, counted from 0 in file order. Rows of one cast agree in all `keys`.

    Numbers are used again on later visits and cruises, so a pause longer than `gap` starts a new cast.
    """
    label = group_rows(*keys)[0]
    known = pd.Series(time).groupby(label).ffill().groupby(label).bfill().to_numpy()
    order = np.lexsort((known, label))
    starts = np.ones(len(order), dtype=bool)
    starts[1:] = (np.diff(label[order]) != 0) | (np.diff(known[order]) > gap)
    cast = np.empty(len(order), dtype=np.int64)
    cast[order] = np.cumsum(starts)
    return pd.factorize(cast)[0]


def legs(time: np.ndarray, lat: np.ndarray, lon: np.ndarray, platform: np.ndarray) -> np.ndarray:
    """Number the stretches of a record: a new one starts with each platform, and after a move of over 5 km."""
    codes = pd.factorize(platform)[0]
    order = np.lexsort((time, codes))
    north, east = (pd.Series(values[order], dtype=float).ffill().to_numpy() for values in (lat, lon))
    moved = distance_km(north[:-1], east[:-1], north[1:], east[1:]) > _MOVE_KM
    leg = np.zeros(len(order), dtype=np.int64)
    leg[order[1:]] = np.cumsum(moved | (np.diff(codes[order]) != 0))
    return leg


def descents_and_ascents(time: np.ndarray, depth: np.ndarray, platform: np.ndarray) -> np.ndarray:
    """Give each row of a continuous record its cast: a new one starts wherever the platform turns back."""
    record = numbered_casts(time, platform, gap=np.timedelta64(1, "h"))
    order = np.lexsort((time, record))
    starts = np.diff(record[order], prepend=-1) != 0
    direction, extreme, turn = 0, np.nan, 0
    for row, (is_first, level) in enumerate(zip(starts.tolist(), depth[order].tolist(), strict=True)):
        if is_first or extreme != extreme:
            direction, extreme, turn = 0, level, row
        elif (level - extreme) * direction > 0:
            extreme, turn = level, row
        elif abs(level - extreme) > _TURN_M:
            starts[turn + 1] |= direction != 0
            direction, extreme, turn = (1 if level > extreme else -1), level, row
    cast = np.empty(len(order), dtype=np.int64)
    cast[order] = np.cumsum(starts)
    return pd.factorize(cast)[0]


def cast_samples(rows: Stations, levels: Levels, cast: np.ndarray, dataset: Insitu) -> Samples:
    """Make one sample of each cast, where `rows`, `levels` and `cast` all have one entry for each level.

    The sample has the time and position of its shallowest good level, or of the nearest level that has them.
    """
    count = len(cast)

    def flat(values: np.ndarray | float) -> np.ndarray:
        return np.ravel(values) if np.size(values) == count else np.broadcast_to(np.ravel(values), count)

    lat, lon, good = flat(rows.lat), flat(rows.lon), flat(rows.good)
    depth = flat(np.nan if levels.depth is None else levels.depth)
    usable = np.isfinite(flat(levels.salinity)) & flat(levels.good) & (depth >= 0)
    levels.station = pd.factorize(cast)[0]
    order = np.lexsort((depth, ~usable, ~(is_located(rows.time, lat, lon) & good), levels.station))
    chosen = order[np.diff(levels.station[order], prepend=-1) != 0]
    extra = {key: values[chosen] for key, values in rows.extra.items()}
    platform = flat(np.asarray(rows.platform, dtype=object))[chosen]
    stations = Stations(
        rows.time[chosen], lat[chosen], lon[chosen], platform, good[chosen], extra, rows.zero_is_missing
    )
    return surface_samples(stations, levels, dataset)
