"""A file in place of an in situ id, and `reportgen inspect`."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

import reportgen
from reportgen.cli import main
from tests.release.study import write_grid


@pytest.fixture
def here(study, monkeypatch):
    monkeypatch.chdir(study.folder)
    shutil.copytree(study.data / "ferry", "ma croisière [1]")
    return study


def test_a_folder_gives_the_statistics_of_the_same_study_in_a_catalog(here):
    study = here.open()
    pd.testing.assert_frame_equal(
        study.stats("running", "ma croisière [1]", "north", sampling="track"),
        study.stats("running", "ferry", "north"),
    )
    everywhere = study.stats("running", Path("ma croisière [1]"), sampling="track").loc["all"]
    assert everywhere["Nb"] == study.pairs("running", "ferry").sizes["pair"]


def test_an_id_wins_over_a_path(here):
    Path("buoys").write_text("not a table")
    assert here.open().stats("maps", "buoys").loc["all", "Nb"] > 0


def test_a_file_never_takes_the_place_of_the_dataset_of_its_name(here):
    shutil.copy(here.data / "buoys/2020-01.csv", "Ferry.csv")
    assert here.open().match("maps", "Ferry.csv", sampling="point")[0].parent.name == "Ferry-2"


def test_a_build_prints_the_reading_and_ends_with_the_ranking(here, capsys):
    assert main(here.arguments("build", "--insitu", "ma croisière [1]", "--sampling", "track")) == 0
    out, err = capsys.readouterr()
    assert "90 of 90 samples usable" in err and "salinity: sss" in err
    common = pd.read_csv(next(here.output.glob("comparisons/around-*/products/*/common.csv"))).sort_values(
        "RSTD"
    )
    assert re.findall(r"^ *\d +(\w+) +(\d+)", out, re.M) == [
        (row.product, str(row.Nb)) for row in common.itertuples()
    ]


def test_the_entry_that_a_message_gives_works_once_the_key_is_added(here, capsys):
    Path("casts.csv").write_text("date,lat,lon,sss\n01/02/2020,0,-30,35\n02/03/2020,1,-30,35.5\n")
    assert main(here.arguments("stats", "maps", "casts.csv", "--sampling", "point")) == 1
    message = capsys.readouterr().err
    assert "`date_order: day-first`" in message
    entry = yaml.safe_load(message[message.index("insitu:\n") :])["insitu"]["casts"]
    here.catalog["insitu"]["casts"] = entry | {"date_order": "day-first"}
    assert here.open().stats("maps", "casts").loc["all", "Nb"] == 2


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("no such.csv", "no such file or folder"),
        ("empty", "no data file in this folder"),
        ("fery", "Did you mean 'ferry'"),
    ],
)
def test_a_wrong_path_is_explained(here, name, message):
    Path("empty").mkdir()
    with pytest.raises(reportgen.UsageError, match=message):
        here.open().stats("maps", name)


def test_a_sampling_that_the_data_do_not_show_is_asked_for(here):
    Path("few.csv").write_text("time,lat,lon,sss\n2020-01-02 06:00,0,-30,35\n2020-01-02 18:00,1,-30,35.5\n")
    with pytest.raises(reportgen.UsageError, match="--sampling track"):
        here.open().stats("maps", "few.csv")


def test_a_real_mooring_reaches_its_cell_as_under_the_built_in_entry(real_data, tmp_path):
    study = reportgen.Study(real_data / "study.yaml", data=tmp_path, output=tmp_path / "output", jobs=1)
    file = real_data / "insitu/gtmba_mooring/sss0n110w_dy.cdf"
    assert "reach: cell" in reportgen.inspect(file).entry
    own = study.pairs("aquarius-l3-or-v5-1m", file, start="2012-01", end="2012-12")
    assert own.sizes["pair"] > 100 and own.attrs["Matchup_reach"] == "cell"


def test_inspect_counts_and_ranges_samples(here, capsys):
    rows = ["time,lat,lon,depth,sal,sal_qc,ship"]
    rows += [
        "2020-01-02 06:00,0,-30,1,35,1,A",
        "2020-01-03 06:00,1,-31,2,36,1,B",
        "2020-01-03 06:00,1,-31,2,36,1,B",
    ]
    rows += ["2020-01-04 06:00,1,-30,1,20,4,A", "2020-01-05 06:00,1,-30,50,35,1,A"]
    Path("a.csv").write_text("\n".join(rows))
    found = reportgen.inspect("a.csv", sampling="point")
    assert (found.kept, found.dropped) == (2, {"no surface level": 1, "bad flag": 1, "duplicate": 1})
    assert found.ranges.loc[["lon", "depth", "sss"]].to_numpy().tolist() == [[-31, -30], [1, 2], [35, 36]]
    assert found.platforms == ["A", "B"] and not found.warnings
    assert found.roles.set_index("role").loc["flags", "variable"] == "sal_qc"
    assert main(["inspect", "a.csv", "--sampling", "point"]) == 0
    assert capsys.readouterr().out == f"{found}\n"
    Path("pasted.yaml").write_text(found.entry)
    again = reportgen.inspect("a.csv", "pasted.yaml")
    assert (again.entry_id, again.kept, again.dropped) == ("a", 2, found.dropped)


def test_inspect_uses_the_entry_that_has_the_file(here):
    found = reportgen.inspect(here.data / "breeze/2020-01.nc", here.save())
    assert (found.kind, found.entry_id, found.kept) == ("auxiliary", "breeze", 17 * 17)
    assert reportgen.inspect("ma croisière [1]/2020-01.csv", here.save(), entry="ferry").entry_id == "ferry"


def test_inspect_proposes_an_entry_that_reads_a_map(here):
    write_grid(Path("own.nc"), "salinity", "psu", ["2020-01-15", "2020-02-15"], 35.5)
    found = reportgen.inspect("own.nc")
    assert (found.kind, found.maps, found.ranges.loc["sss", "highest"]) == ("products", 2, 35.5)
    here.catalog["products"] |= yaml.safe_load(found.entry)["products"]
    assert here.open().pairs("own", "buoys")["SSS_Satellite_product"].max() == 35.5


def test_check_shows_each_reading_and_many_like_files_give_one_warning(here, capsys):
    for path in (here.data / "buoys").iterdir():
        pd.read_csv(path).assign(sss=35.2).rename(columns={"sss": "sss [furlongs]"}).to_csv(path, index=False)
    assert main(here.arguments("check")) == 0
    out, err = capsys.readouterr()
    assert re.search(r"^  ferry: .*salinity: sss", out, re.M)
    assert (
        len(re.findall(r"^warning: buoys: 2020-01.csv and 2 more: .*furlongs", err, re.M))
        == err.count("warning:")
        == 1
    )
