"""The sentences of a report describe what was done for that report."""

from dataclasses import replace
from math import nan

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reportgen.analysis.results import CommonGroup, ProductComparison, Summary, TripleCollocation, Uncertainty
from reportgen.analysis.statistics import Statistics
from reportgen.matchup.ledger import FileCount
from reportgen.publish.document import markdown
from reportgen.publish.document.facts import insitu_document, matchup_document
from reportgen.publish.document.images import Png
from reportgen.publish.document.model import Figure, Heading, Paragraph, TextRun, plain_text
from reportgen.publish.document.pagination import paginate
from tests.publish.fabricated import edition, folders_for, insitu_contents, report_contents

FULL = report_contents()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    root = tmp_path_factory.mktemp("site")
    folders_for(insitu_contents(), root)
    return folders_for(FULL, root).site


def changed(**parts):
    """The full contents, with some fields of some of its parts replaced."""
    for name, fields in parts.items():
        if isinstance(fields, dict):
            part = getattr(FULL, name)
            is_entry = hasattr(part, "model_dump")
            parts[name] = type(part)(**{**dict(part), **fields}) if is_entry else replace(part, **fields)
    return replace(FULL, **parts)


def words(contents, site):
    document = matchup_document(contents, edition(), site)
    return "".join(span.text for span in document.spans()).replace("\xa0", " ")


def test_the_full_report(site):
    text = words(FULL, site)
    numbers = FULL.summary.statistics["insitu"]["all"]
    for sentence in (
        f"holds {numbers.n:,} pairs, from 3 January 2012 to 30 December 2015",
        f"(Std) of {numbers.std:.2f} and a robust standard deviation (Std*) of {numbers.robust_std:.2f}.",
        "grid nodes within 25 km, in the maps whose period (8 days) holds the sample",
        "(flags & 3) == 0 and land < 0.01",
        "follows documentation, and has not been checked on a real file",
        "The catalog excludes 1900001.",
        "has a trend of −0.012 per year, with a 95 % interval of −0.030 to 0.005. The interval holds zero",
        "“rain” is the IMERG rain rate",
        "panels are left out: ASCAT wind speed.",
        "C3 ‡",
        "‡ Empty because a quantity that it needs has no value here: wind for C3.",
        "Other product 1 †",
        "Other product 2 §",
        "§ Too few platforms to resample",
        "includes representativeness",
        "2 skipped (Argo B-file)",
        "Boutin, J., Chao, Y., Asher, W. E. et al. (2016).",
    ):
        assert sentence in text
    for absent in ("simulated", "made elsewhere", "running median", "could not be read", "own, not Pi-MEP"):
        assert absent not in text.replace("running median along", "")


@pytest.mark.parametrize(
    ("parts", "sentence", "absent"),
    [
        ({"product": {"kind": "swath"}}, "pixels within 25 km and ±12 hours", "Period of one map"),
        (
            {"product": {"kind": "swath-averaged"}, "matchups": {"radius_km": 50}},
            "mean of all valid pixels within 50 km and ±3.5 days",
            "closest in time",
        ),
        ({"product": {"period": "1 month"}}, "period (the calendar month) holds", "8 days"),
        ({"product": {"keep": None}}, "no flag is applied", "pass this test"),
        (
            {"product": {"keep_description": "Land is *removed*."}},
            "Land is *removed*. In the product",
            "no flag is",
        ),
        (
            {"product": {"verified": "not at all"}},
            "against neither documentation nor",
            "follows documentation",
        ),
        ({"product": {"ingests": ["flo*"]}}, "not an independent validation", "simulated"),
        ({"insitu": {"reach": "cell"}, "matchups": {"radius_km": 39.71}}, "within 39.7 km", "within 25 km"),
        ({"insitu": {"reach": "cell"}}, "1.01 times half the diagonal", "running median 50"),
        ({"matchups": {"filter_km": 50}}, "running median 50 km wide", "made elsewhere"),
        ({"matchups": {"imported_from": "Dr_X & co."}}, "Their source: Dr_X & co.", "must have flag"),
        (
            {"matchups": {"imported_from": "X", "imported_columns": ("rain_imerg",)}},
            "pairs: IMERG",
            "grid nodes",
        ),
        (
            {"matchups": {"product_files": FileCount(3, unread=("a_1.nc",))}},
            "3 files read. 1 could not be read: a_1.nc.",
            "0 input",
        ),
        ({"product": {"simulated": True}}, "Simulated data: Example L3 v2. The", "follows documentation"),
        ({"region": {"drawn": True}}, "reportgen’s own, not Pi-MEP’s mask", "simulated"),
        ({"products": {"left_out": ("A", "B")}}, "not up to date: A and B.", "simulated"),
        ({"summary": {"drift": None}}, "too short to estimate a drift", "per year"),
        ({"has_insitu_report": False}, "In situ dataset: Floats", "in situ report"),
        ({"fair": {"filter_km": 110, "unidentified": ("Z",)}}, "over 110 km", "The catalog sets"),
        ({"fair": ProductComparison()}, "No other product is known to share", "Head to head"),
        (
            {"fair": {"triples": (TripleCollocation("p0", "p2", 9, nan, nan, nan, "too few"),)}},
            "Other product 2 (no estimate: too few)9NaNNaNNaN",
            "No such product",
        ),
    ],
)
def test_the_text_follows_the_facts(parts, sentence, absent, site):
    text = words(changed(**parts), site)
    assert sentence in text
    assert absent not in text


def test_a_single_pair_with_nothing_optional(site):
    summary = Summary(
        "2012-01-03",
        "2012-01-03",
        {"insitu": {"all": Statistics(1, -0.004, -0.004, nan, 0.004, 0, nan, 0)}},
        {"insitu": {"all": Uncertainty(1, 1)}},
    )
    text = words(changed(summary=summary, auxiliary=(), figures=(), fair=ProductComparison()), site)
    assert "holds 1 pair, on 3 January 2012. Its ΔSSS is 0.00." in text
    assert "all10.000.00NaN0.000.00NaN0.00" in text
    assert "There is no interval where both platforms and months are too few" in text
    assert "no measurement depth" in text


def test_one_simulated_row_marks_the_report(site):
    rows = FULL.products.rows["all"]
    contents = changed(products={"rows": {"all": (*rows[:2], replace(rows[2], simulated=True))}})
    assert matchup_document(contents, edition(), site).cover.simulated
    assert "Other product 2 (simulated)" in words(contents, site)


def test_every_figure_is_shown_once_and_only_what_is_used_is_listed(site):
    for contents, compose in ((FULL, matchup_document), (insitu_contents(), insitu_document)):
        document = compose(contents, edition(), site)
        assert sorted(f.path.stem for f in document.figures) == sorted(d.name for d in contents.figures)
        assert {"SSS", "Std*", "IMERG"} <= document.acronyms.keys()
        assert "SMOS" not in document.acronyms
        cited = {span.href[1:] for span in document.spans() if span.href.startswith("#reference-")}
        assert cited == next(block for block in document.blocks if block.kind == "references").lines.keys()


def test_figures_shrink_a_little_to_share_a_page_but_never_much(site):
    figures = [
        Figure(site / "a.png", Png(170, mm, b"", None), "", [TextRun("Short.")])
        for mm in (120, 120, 190, 100)
    ]
    blocks = [Heading(1, "3", "Figures", "a"), Paragraph([TextRun("Short.")]), *figures]
    paginate(blocks)
    assert blocks[1].stays_with_next
    assert 0.8 < figures[0].scale == figures[1].scale < 0.9
    assert figures[2].scale == figures[3].scale == 1


def test_figures_do_not_shrink_to_leave_a_small_one_alone_on_a_page(site):
    figures = [Figure(site / "a.png", Png(170, mm, b"", None), "", []) for mm in (130, 130, 60, 220)]
    paginate(figures)
    assert [figure.scale for figure in figures] == [1] * 4


def test_the_last_figure_before_a_tall_one_is_not_left_alone(site):
    figures = [Figure(site / "a.png", Png(170, mm, b"", None), "", []) for mm in (50, 90, 50, 150)]
    paginate(figures)
    assert [figure.stays_with_next for figure in figures] == [False, True, False, False]
    assert [figure.scale for figure in figures] == [1] * 4


def test_a_group_without_a_common_sample_gets_a_sentence_and_no_table(site):
    rows = tuple(replace(row, statistics=Statistics(), uncertainty=None) for row in FULL.fair.groups[0].rows)
    text = words(changed(fair={"groups": (CommonGroup("Old and new", rows),)}), site)
    assert "No sample here was matched by every product of the group “Old and new”: Example L3 v2" in text
    assert "Statistics of ΔSSS on the samples that every product" not in text


def test_a_report_without_conditions_has_no_table_of_them(site):
    only_all = {name: {"all": rows["all"]} for name, rows in FULL.summary.statistics.items()}
    contents = changed(summary={"statistics": only_all, "lacking": {}})
    text = words(replace(contents, figures=()), site)
    assert "No condition of the catalog applies to these pairs." in text
    assert "A slope in these panels" not in text


def test_an_empty_condition_names_the_source_that_has_no_value(site):
    text = words(changed(summary={"lacking": {"C3": ("rain",)}}), site)
    assert "has no value here: IMERG rain rate for C3." in text


@given(
    st.text(
        st.sampled_from("*_`[]()<>&#\\!-+.1a é;~|") | st.characters(categories=["L", "P", "S"]), min_size=1
    )
)
def test_any_value_passes_through_markdown_as_it_is(text):
    [line] = markdown.parse_lines(
        f"{markdown.escape(text)} and {markdown.link(text, '#a')}, {markdown.code('x' + text)}."
    )
    assert plain_text(line) == f"{text} and {text}, x{text}.".lstrip(" ")
    assert not any(span.bold or span.italic for span in line)
