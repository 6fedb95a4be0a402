"""What makes two in situ samples the same one, and which copy counts."""

import hashlib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from reportgen.matchup.table import Table, milliseconds, take

# About 10 m: one position saved as float32 and as float64 is still one position.
_STEPS_PER_DEGREE = 10_000

# A primary Argo profile that gave no sample: its id, its level of review, and 1 if its salinity was rejected.
Rejection = tuple[int, int, int]


def is_surfacing(samples: Table) -> np.ndarray:
    """Find the samples known by float, cycle and direction, whose time may differ from copy to copy."""
    if "cycle" in samples and "descending" in samples:
        return samples["cycle"] >= 0
    return np.zeros(len(samples["time"]), dtype=bool)


def sample_ids(samples: Table) -> np.ndarray:
    """Hash each sample's identity. MDB files store it, so the recipe must never change."""
    if "foreign_id" in samples and (samples["foreign_id"] >= 0).all():
        return _hashed(samples["foreign_id"])
    platform = _platform_numbers(samples)
    surfacing = is_surfacing(samples)
    if surfacing.size and surfacing.all():
        return _hashed(platform, samples["cycle"], samples["descending"])
    lat, lon = (np.rint(samples[name] * _STEPS_PER_DEGREE).astype(np.int64) for name in ("lat", "lon"))
    ids = _hashed(platform, milliseconds(samples["time"]), lat, lon % (360 * _STEPS_PER_DEGREE))
    if surfacing.any():
        ids[surfacing] = _hashed(platform, samples["cycle"], samples["descending"])[surfacing]
    return ids


def _platform_numbers(samples: Table) -> np.ndarray:
    codes, names = pd.factorize(samples["platform"])
    digests = [hashlib.blake2b(name.encode(), digest_size=8).digest() for name in names]
    return np.frombuffer(b"".join(digests), dtype="<i8")[codes]


def _hashed(*parts: np.ndarray) -> np.ndarray:
    """Mix integers into a non-negative int64, by the SplitMix64 finaliser."""
    state = np.zeros(len(parts[0]), dtype=np.uint64)
    for part in parts:
        state = (state ^ part.astype(np.int64).view(np.uint64)) + np.uint64(0x9E3779B97F4A7C15)
        state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        state ^= state >> np.uint64(31)
    return (state >> np.uint64(1)).view(np.int64)


def _review_level(samples: Table) -> np.ndarray:
    """Give 2 to delayed mode, 1 to adjusted and 0 to real time."""
    return np.select([samples["mode"] == "D", samples["mode"] == "A"], [2, 1], 0)


def best_copies(samples: Table) -> np.ndarray:
    """Mark the copy of each sample that counts: mode D, A, R, then a primary profile, then the first."""
    order = np.arange(len(samples["sample_id"]))
    if "mode" in samples:
        order = np.argsort(samples.get("secondary", 0) - 2 * _review_level(samples), kind="stable")
    best = np.zeros(len(order), dtype=bool)
    best[order] = ~pd.Series(samples["sample_id"][order]).duplicated().to_numpy()
    return best


def rejections(rejected: Table) -> list[Rejection]:
    """List the profiles of a reader's `Samples.rejected` that can overrule other copies: the primary ones."""
    if not rejected:
        return []
    primary = take(rejected, is_surfacing(rejected) & ~rejected["secondary"])
    ids = _hashed(_platform_numbers(primary), primary["cycle"], primary["descending"])
    rows = zip(ids, _review_level(primary), primary["salinity_rejected"], strict=True)
    return [(int(sample), int(level), int(is_rejected)) for sample, level, is_rejected in rows]


def overruled(copies: Table, rejected: Sequence[Rejection]) -> np.ndarray:
    """Mark the copies that may not stand in for a primary profile that gave no sample.

    The most reviewed primary profile decides. Whatever kept it from giving a sample, no less reviewed copy
    serves. If its salinity was rejected, neither does an equally reviewed copy, nor any secondary profile.
    """
    if not rejected:
        return np.zeros(len(copies["sample_id"]), dtype=bool)
    deciding = {sample: verdict for sample, *verdict in sorted(rejected)}
    verdicts = [deciding.get(sample, (-1, 0)) for sample in copies["sample_id"].tolist()]
    level, is_rejected = np.array(verdicts, dtype=int).reshape(-1, 2).T
    own = _review_level(copies)
    return np.asarray((own < level) | ((is_rejected == 1) & ((own == level) | copies["secondary"])))


def beaten_surfacings(copies: Table, rejected: Sequence[Rejection]) -> dict[str, list[int]]:
    """List, by month, the surfacings that the month must drop although it has a usable copy.

    Either the best copy is in another month, since a corrected time can move it, or it is overruled.
    """
    month, best = copies["time"].astype("datetime64[M]"), best_copies(copies)
    winning_month = pd.Series(month, copies["sample_id"])[best & ~overruled(copies, rejected)]
    beaten = winning_month.reindex(copies["sample_id"]).to_numpy().astype("datetime64[M]") != month
    return {
        str(each): np.unique(copies["sample_id"][beaten & (month == each)]).tolist()
        for each in np.unique(month[beaten])
    }
