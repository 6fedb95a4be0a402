"""The whole job on real provider files, against statistics worked out by a separate brute-force program."""

import re

import pandas as pd
import pytest
from pypdf import PdfReader

from reportgen import Study
from reportgen.cli import main

COLUMNS = ["Nb", "Median", "Mean", "STD", "RMS", "IQR", "R2", "RSTD"]
AQUARIUS = "aquarius-l3-or-v5-1m"


@pytest.fixture(scope="module")
def first_report(real_data, built_once):
    def make(folder):
        assert (
            main(
                ["build", "--all", "--catalog", str(real_data / "first-report.yaml"), "--output", str(folder)]
            )
            == 0
        )

    return built_once("first-report", make)


def expected_rows(real_data):
    return pd.read_csv(real_data / "expected.csv").groupby(["product", "insitu", "region"])


def assert_close(found, expected):
    expected = expected.set_index("cond")[COLUMNS]
    pd.testing.assert_frame_equal(
        found.loc[expected.index, COLUMNS], expected, check_exact=False, rtol=0, atol=0.001, check_dtype=False
    )


def test_the_first_report_has_the_expected_statistics(real_data, first_report):
    folder = first_report / "reports" / "GO" / AQUARIUS / "argo"
    published = pd.read_csv(folder / "tables" / f"stats_GO_{AQUARIUS}_argo.csv", index_col="cond")
    assert_close(published, expected_rows(real_data).get_group((AQUARIUS, "argo", "GO")))
    assert (folder / "tables" / f"stats_GO_{AQUARIUS}_argo_DM.csv").exists()
    text = " ".join(
        " ".join(
            page.extract_text() for page in PdfReader(folder / f"report_GO_{AQUARIUS}_argo.pdf").pages
        ).split()
    )
    assert "All 217 −0.12 −0.26 0.58 0.64 0.40 0.775 0.28" in re.sub(
        r" \[.*?\]", "", text
    )  # less the intervals
    # Of 2,295 good samples, 264 are in the product's period.
    assert f"{2295 - 264:,}" in text and "no valid pixel near 47" in text.lower()


@pytest.mark.long
def test_every_expected_row_of_the_study(real_data, tmp_path):
    study = Study(real_data / "study.yaml", data=tmp_path, output=tmp_path / "output")
    for triple, expected in expected_rows(real_data):
        assert_close(study.stats(*triple), expected)
