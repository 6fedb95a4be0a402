"""Tables that are read in blocks, and workbooks beside their exports, through a whole build."""

import pandas as pd
import xarray as xr

from reportgen.cli import main
from reportgen.readers.tables import blocks, decoding


def test_a_table_that_is_spilled_by_month_gives_the_same_pairs(study, monkeypatch):
    files = sorted((study.data / "ferry").glob("*.csv"))
    rows = pd.concat(map(pd.read_csv, files)).sample(frac=1, random_state=0)
    for path in files:
        path.unlink()
    repeated = rows.head(5).assign(sss=30.0)  # the first copy serves, in whichever block the other comes
    pd.concat([rows, repeated]).to_csv(study.data / "ferry" / "all.csv", index=False)
    whole = study.open().pairs("maps", "ferry")
    assert whole["SSS"].min() > 31

    monkeypatch.setattr(decoding, "BLOCK_BYTES", 900)
    monkeypatch.setattr(blocks, "WHOLE_BYTES", 2000)
    in_blocks = study.open(study.folder / "blocks").pairs("maps", "ferry")
    xr.testing.assert_equal(in_blocks, whole)


def test_a_workbook_beside_its_export_never_doubles_the_samples_in_silence(study, capsys):
    export = min((study.data / "buoys").glob("*.csv"))
    count = study.open().pairs("maps", "buoys").sizes["pair"]
    rows = pd.read_csv(export, parse_dates=["time"])
    rows.assign(lat=rows["lat"] + 0.0004).to_excel(workbook := export.with_suffix(".xlsx"), index=False)
    assert study.open().pairs("maps", "buoys").sizes["pair"] == count

    workbook.rename(workbook.with_name("master.xlsx"))
    main(study.arguments("match", "maps", "buoys"))
    assert f"master.xlsx and {export.name} cover the same time" in capsys.readouterr().err
