import pandas as pd

from reportgen.analysis.results import ProductComparison
from reportgen.publish.tables import write_comparison_csvs
from tests.publish.fabricated import report_contents

STANDARD = ["Nb", "Median", "Mean", "STD", "RMS", "IQR", "R2", "RSTD"]


def test_comparison_files(tmp_path):
    contents = report_contents()
    write_comparison_csvs(contents.products, "product", contents.fair, tmp_path)
    files = {path.stem: pd.read_csv(path) for path in tmp_path.iterdir()}
    for name, rows in (*contents.products.rows.items(), ("common", contents.fair.groups[0].rows)):
        assert list(files[name].columns[:9]) == ["product", *STANDARD]
        assert list(files[name]["RSTD"]) == [round(row.statistics.robust_std, 4) for row in rows]
        assert list(files[name]["ingests"]) == [False, True, False]
    duel = files["head-to-head"].iloc[0]
    assert list(duel[["other", "RSTD_difference", "RSTD_difference_low", "months"]]) == ["p1", 0.11, 0.07, 30]
    assert list(files["triple-collocation"].iloc[0][:6]) == ["p0", "p2", 4321, 0.21, 0.32, 0.13]


def test_files_without_rows_keep_their_columns(tmp_path):
    write_comparison_csvs(report_contents().products, "product", ProductComparison(), tmp_path)
    assert (tmp_path / "common.csv").read_text().startswith(",".join(["product", *STANDARD]))


def test_datasets_have_no_common_samples(tmp_path):
    write_comparison_csvs(report_contents().datasets, "insitu", None, tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["C1.csv", "all.csv"]
    assert (tmp_path / "all.csv").read_text().startswith("insitu,Nb,")
