"""What makes two in situ samples the same one, and which copy counts."""

import hashlib

import numpy as np
import pandas as pd

from reportgen.matchup.table import Table, milliseconds, take

# About 10 m: one position saved as float32 and as float64 is still one position.
_STEPS_PER_DEGREE = 10_000


def is_surfacing(samples: Table) -> np.ndarray:
    """Samples known by float, cycle and direction, whose time may differ from copy to copy."""
    if "cycle" in samples and "descending" in samples:
        return samples["cycle"] >= 0
    return np.zeros(len(samples["time"]), dtype=bool)


def sample_ids(samples: Table) -> np.ndarray:
    """A hash of each sample's identity. MDB files store it, so the recipe must never change."""
    if "foreign_id" in samples and (samples["foreign_id"] >= 0).all():
        return _hashed(samples["foreign_id"])
    codes, names = pd.factorize(samples["platform"])
    digests = [hashlib.blake2b(name.encode(), digest_size=8).digest() for name in names]
    platform = np.frombuffer(b"".join(digests), dtype="<i8")[codes]
    lat, lon = (np.rint(samples[name] * _STEPS_PER_DEGREE).astype(np.int64) for name in ("lat", "lon"))
    ids = _hashed(platform, milliseconds(samples["time"]), lat, lon % (360 * _STEPS_PER_DEGREE))
    if (surfacing := is_surfacing(samples)).any():
        ids[surfacing] = _hashed(platform, samples["cycle"], samples["descending"])[surfacing]
    return ids


def _hashed(*parts: np.ndarray) -> np.ndarray:
    """Non-negative int64, by the SplitMix64 finaliser."""
    state = np.zeros(len(parts[0]), dtype=np.uint64)
    for part in parts:
        state = (state ^ part.astype(np.int64).view(np.uint64)) + np.uint64(0x9E3779B97F4A7C15)
        state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        state ^= state >> np.uint64(31)
    return (state >> np.uint64(1)).view(np.int64)


def best_copies(samples: Table) -> np.ndarray:
    """True for the copy of each sample that counts: mode D, then A, then R, then the first in the table."""
    order = np.arange(len(samples["sample_id"]))
    if "mode" in samples:
        order = np.argsort(
            np.select([samples["mode"] == "D", samples["mode"] == "A"], [0, 1], 2), kind="stable"
        )
    best = np.zeros(len(order), dtype=bool)
    best[order] = ~pd.Series(samples["sample_id"][order]).duplicated().to_numpy()
    return best


def beaten_in_other_months(copies: Table) -> dict[str, list[int]]:
    """List, by month, the ids of the samples whose best copy has a corrected time in another month."""
    month, best = copies["time"].astype("datetime64[M]"), best_copies(copies)
    winners = take({"id": copies["sample_id"], "month": month}, best)
    order = np.argsort(winners["id"])
    beaten = (
        winners["month"][order[np.searchsorted(winners["id"], copies["sample_id"], sorter=order)]] != month
    )
    return {
        str(m): np.unique(copies["sample_id"][beaten & (month == m)]).tolist()
        for m in np.unique(month[beaten])
    }
