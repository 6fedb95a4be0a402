import pandas as pd

from reportgen.analysis.results import ComparisonRow, Interval, Uncertainty
from reportgen.analysis.statistics import Statistics
from reportgen.figures.ranking import draw_rankings
from reportgen.figures.sheet import text_length, wrapped
from reportgen.figures.style import styled
from tests.figures.drawing import AWKWARD_NAME, STYLE, assert_fit_to_print


def row(key, bias=0.1, spread=0.5, r2=0.9, name=None, **marks):
    statistics = Statistics(1234, bias, bias, spread, spread, spread, r2, spread)
    uncertainty = Uncertainty(2, 9, {"median": Interval(bias - 0.1, bias + 0.2)}, leaves_out="platforms")
    return ComparisonRow(key, name or key, statistics, uncertainty, **marks)


def test_best_comes_first_and_rows_without_pairs_last(tmp_path):
    empty = ComparisonRow("a", "a", Statistics())
    rows = [empty, row("b", -0.3, 0.2, 0.8), row("c", 0.1, 0.9, 0.7), row("d", 0.2, 0.5, 0.9)]
    figures = draw_rankings({"all": rows}, tmp_path, STYLE)
    tables = {figure.name.split("-")[-1]: pd.read_csv(tmp_path / f"{figure.name}.csv") for figure in figures}
    orders = {key: "".join(table.id) for key, table in tables.items()}
    assert orders == {
        "median": "cdba",
        "mean": "cdba",
        "iqr": "bdca",
        "rms": "bdca",
        "std": "bdca",
        "r2": "dbca",
    }
    assert tables["median"].loc[0, ["Nb", "Median", "low", "high"]].tolist() == [1234, 0.1, 0, 0.3]


def test_fifty_rows_fit_a_page_and_an_empty_chart_says_why(tmp_path, written):
    rows = [row(f"p{k}", k / 100, ingests=k == 1, simulated=k == 2) for k in range(49)]
    rows.append(row("odd", name=AWKWARD_NAME))
    figures = draw_rankings({"all": rows, "C1": [ComparisonRow("a", "a", Statistics())]}, tmp_path, STYLE)
    assert len(figures) == 12
    assert {AWKWARD_NAME, "p1 †", "p2 (simulated)", "1,234", "Simulated data", "No pairs meet C1"} <= set(
        written
    )
    assert_fit_to_print(tmp_path, figures)


def test_dollars_are_letters_and_not_mathematics():
    with styled(STYLE) as style:
        assert text_length(style, "$a$") > 2.5 * text_length(style, "a")


def test_long_names_wrap_without_losing_a_letter():
    name = "A long name " * 9 + "x" * 300 + " 海"
    with styled(STYLE) as style:
        lines = wrapped(style, name, 50)
        assert max(text_length(style, line) for line in lines) <= 50
    assert "".join(lines).replace(" ", "") == name.replace(" ", "")
