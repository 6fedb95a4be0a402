"""A table that is read in blocks gives what it gives when read whole."""

import numpy as np
import pandas as pd
import pytest

from reportgen.catalog.insitu import Matchups
from reportgen.errors import InputError
from reportgen.readers.insitu import read_samples
from reportgen.readers.pairs.importing import read_pairs
from reportgen.readers.tables import blocks, decoding
from tests.readers.insitu.samples import dataset, read_text
from tests.readers.tables.test_csv import SAVED
from tests.readers.tables.test_dialects import CNV, ODV, SEABASS, TOOLBOX, WHP_BOTTLE, WHP_CTD


def shrink(monkeypatch, block_bytes):
    monkeypatch.setattr(decoding, "BLOCK_BYTES", block_bytes)
    monkeypatch.setattr(blocks, "WHOLE_BYTES", 20 * block_bytes if block_bytes > 1000 else 0)
    monkeypatch.setattr(blocks, "_SURVEY_CELLS", 0)


def assert_same(found, expected):
    orders = [np.lexsort((each.table["sss"], each.table["time"])) for each in (found, expected)]
    tables = [
        each.table.iloc[rows].reset_index(drop=True)
        for each, rows in zip((found, expected), orders, strict=True)
    ]
    pd.testing.assert_frame_equal(*tables)
    assert (found.dropped, found.reading) == (expected.dropped, expected.reading)
    if expected.profiles:
        np.testing.assert_array_equal(
            found.profiles.salinity[orders[0]], expected.profiles.salinity[orders[1]]
        )


SMALL = {
    **{name: (content, "track") for name, content in SAVED.items()},
    "a cell of several lines": (SAVED["clean"].replace("Bréhat", '"Bré\n""hat""\n2"'), "track"),
    "no fix": (SAVED["clean"] + "2020-01-14 08:00,0,0,35,9,Bréhat\n", "track"),
    "bottles": (WHP_BOTTLE, "profile"),
    "CTD": (WHP_CTD, "profile"),
    "cnv": (CNV, "profile"),
    "SeaBASS": (SEABASS, "profile"),
    "ODV": (ODV.replace("//<History>made up</History>\n", ""), "profile"),
    "toolbox": (TOOLBOX, "point"),
}


@pytest.mark.parametrize("name", SMALL)
def test_blocks_of_a_few_bytes(tmp_path, monkeypatch, name):
    content, sampling = SMALL[name]
    whole = read_text(tmp_path, content, sampling=sampling)
    shrink(monkeypatch, 7)
    assert_same(read_text(tmp_path, content, sampling=sampling), whole)


def long_table():
    """Casts whose levels lie far apart, and whose first rows would mislead on every count."""
    row = np.arange(6000)
    cast, level = row % 1500, row // 1500
    time = pd.Timestamp("2021-01-01") + pd.to_timedelta(cast * 60 + level, "min")
    return pd.DataFrame(
        {
            "date": time.strftime("%d/%m/%Y"),
            "time": time.strftime("%H%M").astype(int),
            "lat": 40 + cast / 1000,
            "lon": -20.0,
            "cast": cast,
            "depth": 30 - 9 * level,
            "sal": 35 + row / 10_000,
            "temp": np.where(row < 500, np.nan, 288.15),
            "sal_qc": np.where(row < 500, np.nan, np.where(row == 5432, 4, 1)),
        }
    )


@pytest.mark.parametrize(
    ("sampling", "keys"), [("profile", {}), ("point", {}), ("track", {"variables": {"depth": []}})]
)
def test_decisions_do_not_depend_on_the_block(tmp_path, monkeypatch, sampling, keys):
    content = long_table().to_csv(index=False)
    whole = read_text(tmp_path, content, sampling=sampling, **keys)
    assert len(whole.table) == (5499 if sampling == "track" else 1499)
    shrink(monkeypatch, 12_000)
    assert_same(read_text(tmp_path, content, sampling=sampling, **keys), whole)


def test_an_error_in_a_late_block_has_its_line(tmp_path, monkeypatch):
    shrink(monkeypatch, 7)
    with pytest.raises(InputError, match="line 5 has 7 cells"):
        read_text(tmp_path, SAVED["clean"] + "# note\n2020-01-14 08:00,48,-5,35,9,A,1\n")


def test_diverted_blocks_are_counted_and_not_kept(tmp_path, monkeypatch):
    long_table().to_csv(path := tmp_path / "casts.csv", index=False)
    shrink(monkeypatch, 12_000)
    diverted = []
    samples = read_samples(path, dataset(sampling="profile"), diverted.append)
    assert (len(samples.table), samples.dropped.total()) == (0, 1)
    assert (len(diverted) > 1, sum(len(each.table) for each in diverted)) == (True, 1499)


def test_pairs_in_blocks(tmp_path, monkeypatch):
    path = tmp_path / "pairs.csv"
    path.write_text(
        "time,lat,lon,sss,satellite_sss,satellite_time,time_lag\n"
        "2021-02-03 12:00,40,-20,35,35.5,2021-02-03 18:00,-0.25\n"
        "2021-02-04 12:00,40,-20,35,35.5,,-0.5\n"
    )
    entry = Matchups(product="a", insitu="b", files=str(path))
    whole = read_pairs(path, entry, {})
    assert list(whole.table["time_lag"]) == [0.25, 0.5]
    assert [each.variable for each in whole.reading.of_role("salinity")] == ["sss"]
    shrink(monkeypatch, 7)
    assert_same(read_pairs(path, entry, {}), whole)
