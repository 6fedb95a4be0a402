"""Periods and areas: the same numbers as a cut of the whole record, in a folder of their own."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

from reportgen import NoPairsError, UsageError
from reportgen.catalog.periods import StudyPeriod
from reportgen.cli import main
from reportgen.matchup.subsets import bounds_around
from reportgen.release.engine.tasks import InputFile
from reportgen.release.planning.name_dates import NamedFiles
from tests.release.study import DATE, done, site_files, write_grid

DAY = 86_400_000


def frame(pairs):
    return pairs.drop_dims(set(pairs.dims) - {"pair"}).to_dataframe().reset_index(drop=True)


@pytest.mark.parametrize(
    ("start", "end", "first", "last"),
    [
        (2016, 2018, "2016-01-01", "2018-12-31"),
        ("2020-02", "2020-2", "2020-02-01", "2020-02-29"),
        ("2020-02-03", pd.Timestamp("2020-02-03"), "2020-02-03", "2020-02-03"),
    ],
)
def test_both_ends_are_included_in_full(start, end, first, last):
    ends = np.array(StudyPeriod.parse(start, end).milliseconds, dtype="datetime64[ms]")
    assert ends.astype(str).tolist() == [f"{first}T00:00:00.000", f"{last}T23:59:59.999"]


@pytest.mark.parametrize(
    ("choices", "kept"),
    [
        ({"start": "2020-01-28", "end": "2020-03-01"}, "'2020-01-28' <= DATE < '2020-03-02'"),
        ({"start": "2020-02"}, "DATE >= '2020-02-01'"),
        ({"bounds": (-31, -0.4, -29, 0.7)}, "-0.4 <= LATITUDE <= 0.7"),
        ({"bounds": "-31,0,-29,2", "end": "2020-02-01"}, "LATITUDE >= 0 and DATE < '2020-02-02'"),
    ],
)
def test_a_subset_is_a_cut_of_the_whole_record_with_its_medians(study, choices, kept):
    whole = frame(study.open().pairs("running", "ferry"))
    before = site_files(study.output)
    part = frame(study.open().pairs("running", "ferry", **choices))
    assert 0 < len(part) < len(whole) and (whole["SSS"] != whole["SSS_FILTERED"]).any()
    pd.testing.assert_frame_equal(part, whole.query(kept).reset_index(drop=True))
    assert before.items() <= site_files(study.output).items()


def test_imported_pairs_are_cut_too(study):
    study.write_pairs("2020-01")
    assert study.open().stats("theirs", "ferry", end="2020-01-21").loc["all", "Nb"] == 4


def test_a_later_release_leaves_the_files_of_a_clean_one(built, tmp_path):
    before, own = site_files(built.output), built.data / "ferry" / "2020-01.csv"
    study = built.open()
    study.report("maps", "ferry", "north", start="2020-02", date=DATE)
    study.report("maps", "ferry", bounds=(-31, 0, -29, 1), date=DATE)
    assert before.items() < site_files(built.output).items()
    study.report("maps", own, sampling="track", date=DATE)
    study.build(insitu=own, sampling="point", start=2020, date=DATE)
    notes = next(built.output.glob("periods/from-*")) / "notes.txt"
    notes.write_text("mine")
    built.build()
    assert notes.read_text() == "mine"
    notes.unlink()
    assert site_files(built.output) == before
    assert not (built.output / "areas").exists()


def test_named_periods_are_part_of_a_release_and_compare_the_same_days(study, tmp_path):
    study.catalog["release"]["periods"] = {"winter": {"from": "2020-01-25", "to": "2020-02"}}
    result = study.build()
    assert result.reports["period"].value_counts().to_dict() == {"": 8, "winter": 8}
    assert all(path.exists() for path in result.reports["pdf"]) and study.build().tasks.empty
    winter = study.output / "periods/winter"
    assert "2020-01-25 to 2020-02-29" in (winter / "reports/north/maps/ferry/index.html").read_text()
    compared = pd.read_csv(winter / "comparisons/north/products/ferry/all.csv", index_col="product")["Nb"]
    for product in ("maps", "running"):
        whole = frame(study.open().pairs(product, "ferry", "north"))
        assert compared[product] == len(whole.query("'2020-01-25' <= DATE < '2020-03-01'"))
    pdf = study.open().report("maps", "ferry", "north", start="2020-01-25", end="2020-02", date=DATE)
    assert pdf.is_relative_to(winter)
    study.write_samples("ferry", "2020-02")
    study.build()
    study.build(tmp_path / "clean")
    assert site_files(study.output) == site_files(tmp_path / "clean")
    del study.catalog["release"]["periods"]
    study.build()
    assert not (study.output / "periods").exists()


def test_only_the_needed_months_are_opened(study):
    for month in ("2018-05", "2019-12", "2020-01", "2020-03", "2021-01"):
        for name in ("maps", "breeze"):
            (study.data / name / f"{month}.nc").write_text("damaged, and of another time")
    result = study.build(products="maps", start="2020-02", end="2020-02")
    assert result.failures.empty and len(result.reports) == 4
    assert done(result, "scan") == ["breeze/2020-02.nc", "maps 2020-02.nc"]
    assert len(study.build(products="maps", start="2020-02", end="2020-03").failures) == 2


def test_a_file_named_after_its_first_day_is_found(study):
    shutil.rmtree(study.data / "maps")
    for year in (2018, 2019, 2020, 2021):
        times = [f"{year}-{month:02d}-15" for month in range(1, 13)]
        write_grid(study.data / "maps" / f"sss_{year}0101.nc", "sss", "psu", times, 35)
    whole = frame(study.open(study.folder / "whole").pairs("maps", "buoys"))
    assert (
        study.open().pairs("maps", "buoys", start="2020-03").sizes["pair"]
        == (whole["DATE"] >= "2020-03").sum()
    )


@pytest.mark.parametrize("seed", range(30))
def test_names_that_mislead_in_a_regular_way_hide_no_file(seed):
    rng = np.random.default_rng(seed)
    step, length = rng.choice([1, 7, 30, 365]), rng.choice([1, 8])
    shift = rng.choice(
        [0, step * length // 2, step * length - 1, 4000]
    )  # start, centre, end, day of processing
    spans = {}
    for day in 15_000 + step * np.arange(40):
        name = f"sss_{np.datetime64(int(day + shift), 'D')}.nc"
        spans[InputFile(name, f"{name}/100/0")] = [(day * DAY, (day + step * length) * DAY - 1)]
    first = (15_000 + int(rng.integers(step * 40))) * DAY
    names, opened = NamedFiles(list(spans), [(first, first + int(rng.integers(1, 9 * step)) * DAY)]), {}
    while more := names.to_open(opened) - opened.keys():
        opened |= {file: spans[file] for file in more}
    assert {file for file, [span] in spans.items() if names.is_needed(*span)} <= opened.keys()


def test_an_outline_equals_the_same_region_in_a_catalog(study):
    ring = [[-31, 0], [-29, 0], [-29, 1], [-31, 1], [-31, 0]]
    path = study.folder / "our bay.geojson"
    path.write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    study.catalog["regions"]["bay"] = {"geojson": path.name}
    expected = study.open().stats("maps", "ferry", "bay")
    pd.testing.assert_frame_equal(study.open().stats("maps", "ferry", str(path)), expected)
    pd.testing.assert_frame_equal(study.open().stats("maps", "ferry", bounds=path), expected)


def test_a_box_crosses_the_dateline(study):
    everything = study.open().stats("maps", "ferry").loc["all", "Nb"]
    assert study.open().stats("maps", "ferry", bounds=(170, -5, -20, 5)).loc["all", "Nb"] == everything
    with pytest.raises(NoPairsError, match=r"none of the 90 usable samples lies in the area 170°E to 170°W"):
        study.open().stats("maps", "ferry", bounds=(170, -5, -170, 5))


@pytest.mark.parametrize(
    ("lon", "west", "east"),
    [([179.2, -178.1], 178.5, -177.5), ([-30, -30], -30.5, -29), (range(-180, 180, 20), -180, 180)],
)
def test_the_fitted_box_is_the_narrowest(lon, west, east):
    lon = np.array(lon, dtype=float)
    bounds = bounds_around([{"lon": lon, "lat": np.full(len(lon), 89.9)}])
    assert (bounds.west, bounds.east, bounds.north) == (west, east, 90)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("--from 2021 --to 2020", 2, "ends on 2020-12-31, before it starts on 2021-01-01"),
        ("--from 2020-13", 2, "'2020-13' is not a year, a month or a day"),
        ("--to 31/01/2020", 2, "Write it like 2016"),
        ("--from 2005 --to 2006", 1, "lies in the period 2005-01-01 to 2006-12-31. They run from 2020-01-20"),
        ("--bounds -31,5,-29", 2, "Give WEST,SOUTH,EAST,NORTH"),
        ("--bounds -31,5,-29,1", 2, "south (5) must be less than north (1)"),
        ("--bounds 5,-131,15,-130", 2, "is not a latitude"),
        ("north --bounds=-31,0,-29,1", 2, "either the ids of regions, or one box"),
        ("bay.geojson", 2, "bay.geojson: there is no such file"),
        ("--sampling point", 2, "only with a file"),
    ],
)
def test_mistakes_are_explained(study, capsys, words, status, message):
    assert main(study.arguments("stats", "maps", "ferry", *words.split())) == status
    assert message in capsys.readouterr().err


def test_a_region_may_follow_the_options(study, capsys):
    assert main([*study.arguments("stats", "maps", "ferry", "--csv"), "north"]) == 0
    pairs = study.open().pairs("maps", "ferry")
    assert capsys.readouterr().out.splitlines()[1].startswith(f"all,{int((pairs['LATITUDE'] >= 0).sum())},")
    with pytest.raises(UsageError, match="one id of each kind"):
        study.open().stats("maps", "ferry", "*th")
