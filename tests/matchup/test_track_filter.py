import numpy as np
import pytest

from reportgen.geo.sphere import wrap_longitude
from reportgen.matchup.table import take
from reportgen.matchup.track_filter import running_medians
from tests.matchup.brute_force import HOUR, KM_PER_DEGREE, running_median

WIDTH = 0.5 * KM_PER_DEGREE


def voyage(rng, name, lat, lon, count=250):
    """Steaming, stations that outlast a month, repeated times, and gaps of just 24 hours and just over."""
    moving = np.repeat(rng.random(count // 50) < 0.6, 50)
    hours = rng.choice([0, 1, 23, 24, 24, 24, 24, 24.001], count, p=[0.04, 0.1, 0.1] + [0.185] * 4 + [0.02])
    north = lat + np.cumsum(moving * rng.choice([0, 0.125, 0.01], count))
    over_the_pole = north > 90
    return {
        "platform": np.full(count, name, dtype=object),
        "time": np.datetime64("2020-01-20", "ms")
        + np.cumsum(np.rint(hours * 3.6e6).astype("timedelta64[ms]")),
        "lat": np.where(over_the_pole, 180 - north, north),
        "lon": wrap_longitude(lon + 180 * over_the_pole + np.cumsum(moving * rng.choice([0, 0, 0.1], count))),
        "sss": rng.normal(35, 1, count).astype(np.float32),
        "sst": np.where(rng.random(count) < 0.4, np.nan, rng.normal(15, 3, count)).astype(np.float32),
    }


@pytest.mark.parametrize("seed", range(12))
def test_equals_brute_force_across_months_in_any_row_order(seed):
    rng = np.random.default_rng(seed)
    ships = [voyage(rng, "a", 0, 178), voyage(rng, "b", 0, 178), voyage(rng, "polar", 88, 10)]
    samples = take(
        {name: np.concatenate([ship[name] for ship in ships]) for name in ships[0]}, rng.permutation(750)
    )
    first_copies = np.unique(
        np.rec.fromarrays([samples[n] for n in ("time", "lat", "lon")]), return_index=True
    )[1]
    samples = take(samples, np.sort(first_copies))
    month = samples["time"].astype("datetime64[M]").astype(str)

    filtered = dict(
        running_medians(((m, take(samples, month == m)) for m in np.unique(month)), WIDTH, 24 * HOUR)
    )

    assert sorted(filtered) == list(np.unique(month))
    for name in ("sss", "sst"):
        rows = list(zip(*(samples[key] for key in ("platform", "time", "lat", "lon", name)), strict=True))
        expected = running_median(rows, WIDTH)
        for key, values in filtered.items():
            np.testing.assert_allclose(values[f"{name}_filtered"], expected[month == key], rtol=1e-6)


def test_a_platform_on_station_is_smoothed_over_15_days_either_side_and_months_are_not_held_back():
    time = np.arange("2020-01-01", "2020-07-01", dtype="datetime64[D]").astype("datetime64[ms]")
    day, month = np.arange(len(time), dtype=np.float32), time.astype("datetime64[M]").astype(str)
    samples = {"platform": np.full(len(time), "buoy", dtype=object), "time": time, "sss": day, "sst": day}
    samples |= {"lat": np.zeros(len(time)), "lon": np.zeros(len(time))}
    given = []

    def months():
        for name in np.unique(month):
            given.append(name)
            yield name, take(samples, month == name)

    medians = running_medians(months(), WIDTH, 24 * HOUR)
    name, january = next(medians)
    assert (name, given) == ("2020-01", ["2020-01", "2020-02"])
    filtered = np.concatenate([january["sss_filtered"], *(each["sss_filtered"] for _, each in medians)])
    np.testing.assert_array_equal(filtered, (np.maximum(day - 15, 0) + np.minimum(day + 15, day[-1])) / 2)
