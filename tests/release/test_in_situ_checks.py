"""Faults that show only when the files of a dataset are taken together."""

import pytest

from reportgen.cli import main
from reportgen.readers.insitu.tracks import JUMPS
from tests.readers.insitu.samples import DAYS, NOON_JULD, characters, write_argo


def emptied(study):
    folder = study.data / "buoys"
    for path in folder.iterdir():
        path.unlink()
    return folder


def test_two_unnamed_ships_in_two_files_get_one_warning(study, capsys):
    folder = emptied(study)
    for name, minute, west in (("a", "00", 30), ("b", "30", 33)):
        rows = "".join(f"2020-01-05 0{hour}:{minute},0,-{west}.{hour},35\n" for hour in range(5))
        (folder / f"{name}.csv").write_text("time,lat,lon,sss\n" + rows)
    study.catalog["insitu"]["buoys"]["sampling"] = "track"
    assert main(study.arguments("match", "maps", "buoys")) == 0
    assert " ".join(capsys.readouterr().err.split()).count(JUMPS) == 1


def test_a_delayed_mode_rejection_that_arrives_later_removes_the_real_time_copy(study):
    folder = emptied(study)
    study.catalog["insitu"]["buoys"] = {"format": "argo", "files": str(folder / "*.nc")}

    def write(name, mode, flag, salinity, days=4):
        platform = ("N_PROF STRING8", characters(name[1:8]))
        place = {"LATITUDE": ("N_PROF", [0.0]), "JULD": ("N_PROF", [NOON_JULD + days], DAYS)}
        write_argo(folder / name, mode, [[5]], [[salinity]], flag, PLATFORM_NUMBER=platform, **place)

    def matched():
        assert main(study.arguments("match", "maps", "buoys")) == 0
        return sorted(study.open().pairs("maps", "buoys")["SSS"].values.tolist())

    write("R6900001_001.nc", "R", "1", 36.2)
    write("R6900002_001.nc", "R", "1", 35.5)
    assert matched() == pytest.approx([35.5, 36.2])
    write("D6900001_001.nc", "D", "4", 36.2, days=-1)
    assert matched() == pytest.approx([35.5])
