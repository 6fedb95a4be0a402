"""Small simulated maps, swaths and samples, and the same data by way of files."""

import numpy as np
import pandas as pd
import xarray as xr
import yaml

import reportgen

START = pd.Timestamp("2020-01-26")
PACKED = {
    "dtype": "i2",
    "scale_factor": np.float32(0.001),
    "add_offset": np.float32(20),
    "_FillValue": -32768,
}
ENCODING = {"sss": PACKED, "qc": {"dtype": "i2", "_FillValue": -1}}


def pixel_values(rng, dims, shape):
    sss = np.where(rng.random(shape) < 0.2, np.nan, rng.normal(35, 0.5, shape))
    return {
        "sss": (dims, sss, {"valid_range": np.int16([0, 15_800])}),  # up to 35.8
        "qc": (dims, rng.choice([0, 0, 0, 1, np.nan], shape)),
        "land": (dims, rng.random(shape).astype("f4")),
    }


def maps(rng, steps=12):
    """Daily maps across the dateline and the end of a month."""
    days = pd.date_range(START, periods=steps + 1)
    coords = {"lat": np.arange(2, -2, -0.25), "lon": np.arange(178, 182, 0.25)}
    coords["time"] = ("time", days[:-1], {"bounds": "time_bnds"})
    variables = pixel_values(rng, ("time", "lat", "lon"), (steps, 16, 16))
    data = xr.Dataset(variables | {"time_bnds": (("time", "end"), np.c_[days[:-1], days[1:]])}, coords)
    data["time"].encoding["units"] = "days since 2000-01-01"
    return data


def swath(rng, day):
    dims, shape = ("row", "cell"), (20, 15)
    coords = {"lat": (dims, rng.uniform(-2, 2, shape)), "lon": (dims, rng.uniform(178, 182, shape))}
    coords["time"] = ("row", START + pd.to_timedelta(day * 86_400 + 7 * np.arange(20), "s"))
    return xr.Dataset(pixel_values(rng, dims, shape), coords)


def samples(rng, sampling="point", size=150):
    """Rows in no order, with bad flags, gaps, repeats, and some outside the satellite's period and area."""
    hours = np.sort(rng.uniform(-48, 14 * 24, size))
    frame = pd.DataFrame({"time": (START + pd.to_timedelta(hours, "h")).round("s")})
    if sampling == "track":
        frame = frame.assign(lat=np.linspace(-2.5, 2, size), lon=np.linspace(179, 181, size), platform="ship")
    else:
        frame = frame.assign(lat=rng.uniform(-2.5, 2, size), lon=rng.uniform(178, 182, size))
        frame["platform"] = rng.choice(list("ABCDEFGHIJKLMNOP"), size)
    if sampling == "profile":
        frame = frame.merge(pd.DataFrame({"depth": [3.0, 12, 25, 60]}), how="cross")
    frame["salinity"] = np.where(rng.random(len(frame)) < 0.05, np.nan, rng.normal(35, 0.3, len(frame)))
    frame["temperature"] = rng.normal(28, 0.1, len(frame)) - frame.get("depth", 0) / 30
    frame["salinity_qc"] = rng.choice([1, 1, 1, 1, 2, 4], len(frame))
    if sampling == "profile":
        return frame
    return pd.concat([frame, frame[:5]]).sample(frac=1, random_state=rng).reset_index(drop=True)


def study_of(folder, product, insitu):
    """A study of the files in `satellite/` and `samples/`."""
    catalog = {
        "products": {"satellite": product},
        "insitu": {"samples": insitu},
        "regions": {"globe": {"bounds": {"west": -180, "east": 180, "south": -90, "north": 90}}},
    }
    (folder / "catalog.yaml").write_text(yaml.safe_dump(catalog))
    return reportgen.Study(folder / "catalog.yaml", data=folder, output=folder / "output")


def saved(folder, granules):
    (folder / "satellite").mkdir()
    paths = [folder / "satellite" / f"part{index}.nc" for index in range(len(granules))]
    for path, granule in zip(paths, granules, strict=True):
        granule.to_netcdf(path, encoding=ENCODING)
    return paths


def assert_same_pairs(pairs, expected):
    assert [(name, v.dtype) for name, v in pairs.variables.items()] == [
        (name, v.dtype) for name, v in expected.variables.items()
    ]
    counts = {key: value for key, value in pairs.attrs.items() if key.startswith("Samples_")}
    xr.testing.assert_identical(pairs, expected.assign_attrs(counts))
    assert 2 * counts["Samples_read"] - sum(counts.values()) == pairs.sizes["pair"]
