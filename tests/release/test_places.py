"""Odd paths and folders."""

import os
import shutil
from unittest import mock

import pytest

from reportgen import CatalogError, Study, UsageError, open_mdb
from reportgen.release.engine import output
from tests.release.study import InProcess, SmallStudy, site_files, skip_the_drawing


def test_an_odd_folder_name_changes_nothing_and_anyone_can_read_the_site(built, tmp_path):
    odd = SmallStudy(tmp_path / "Mes données [v2] #1")
    shutil.move(odd.data / "ferry", odd.data / "ships")
    odd.catalog["insitu"]["ferry"]["files"] = "data/ship*/*.csv"
    previous = os.umask(0o022)
    try:
        odd.build()
    finally:
        os.umask(previous)
    assert site_files(odd.output)["summary.csv"] == site_files(built.output)["summary.csv"]
    published = [path for path in odd.output.rglob("*") if ".cache" not in path.parts]
    assert {path.stat().st_mode & 0o777 for path in published} == {0o644, 0o755}


def test_paths_may_climb_out_of_a_linked_catalog_folder(study):
    (study.folder / "settings").mkdir()
    (study.folder / "home").mkdir()
    (study.folder / "home" / "link").symlink_to(study.folder / "settings")
    study.catalog["insitu"]["ferry"]["files"] = "../data/ferry/*.csv"
    study.save().rename(study.folder / "settings" / "catalog.yaml")
    linked = Study(study.folder / "home/link/catalog.yaml", data=study.data, output=study.output)
    assert linked.pairs("maps", "ferry").sizes["pair"] == 84


def test_a_file_reached_by_two_paths_counts_once(study):
    study.write_pairs("2020-01")
    (study.folder / "latest").symlink_to(study.folder / "pairs")
    study.catalog["matchups"][0]["files"] = ["pairs", "latest"]
    assert study.open().pairs("theirs", "ferry").sizes["pair"] == 30


def test_an_output_folder_among_the_data_is_not_read_as_data(tmp_path, monkeypatch):
    skip_the_drawing(monkeypatch)
    study = SmallStudy(tmp_path, products=["maps"], datasets=["buoys"])
    inside = study.data / "maps" / "results"
    study.build(inside)
    assert study.build(inside).tasks.empty


def test_an_empty_pattern_is_a_mistake_in_the_catalog(study):
    study.catalog["insitu"]["ferry"]["files"] = ""
    with pytest.raises(CatalogError, match=r"insitu\.ferry\.files"):
        study.build()


def test_a_mistyped_home_folder_is_a_missing_file():
    with pytest.raises(CatalogError, match="cannot read the catalog"):
        Study("~no-such-user/catalog.yaml")


def test_check_runs_beside_a_build(built):
    with output.locked(built.output):
        assert built.open().check()["read"].sum() == 15


def test_pairs_takes_one_region(study):
    with pytest.raises(UsageError, match="one id of each kind"):
        study.open().pairs("maps", "ferry", "nor*")


def test_names_in_latin_1_are_read_and_shown_as_letters(tmp_path):
    study = SmallStudy(tmp_path, products=["maps"], datasets=["ferry"])
    study.catalog["insitu"]["ferry"]["platform_from"] = "folder"
    folder = os.fsdecode("Hébé".encode("latin-1"))
    for path in [*study.data.glob("*/*")]:
        (path.parent / folder).mkdir(exist_ok=True)
        path.rename(path.parent / folder / f"{folder} {path.name}")
    whole = next(study.data.glob("maps/*/*")).read_bytes()
    (study.data / "maps" / f"{folder}.nc").write_bytes(whole[:-500])

    with mock.patch("reportgen.release.storage.session.open_executor", return_value=InProcess()):
        (failure,) = study.build(regions=["north"]).failures.itertuples(index=False)
    assert "truncated or damaged (the NetCDF library cannot open it)" in failure[1]
    pairs = open_mdb(study.output / "mdb/maps/ferry")
    assert pairs.sizes["pair"] == 84
    assert set(pairs["PLATFORM_NUMBER"].values) == {"Hébé"}
    for page in ("release.html", "reports/north/maps/ferry/index.html"):
        assert "Hébé.nc" in (study.output / page).read_text(encoding="utf-8")


def test_an_output_folder_in_latin_1_is_refused_with_the_cause(study):
    with pytest.raises(UsageError, match="résultats: the output folder's path is not UTF-8"):
        study.build(study.folder / os.fsdecode("résultats".encode("latin-1")))
