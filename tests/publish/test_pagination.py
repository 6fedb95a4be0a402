"""Floats and page breaks: first on blocks of known height, then in the PDF of each engine."""

from pathlib import PurePosixPath

import numpy as np
import pandas as pd
import pytest

from reportgen import layout
from reportgen.figures.drawn import Drawn
from reportgen.publish.document.images import Png
from reportgen.publish.document.model import Figure, Heading, Paragraph, TableBlock, TextRun
from reportgen.publish.document.pagination import Measurements, paginate
from tests.publish.blank_space import blank_shares
from tests.publish.fabricated import insitu_contents
from tests.publish.reading import ENGINES, NEEDS_POPPLER, squeezed
from tests.publish.test_overrides import short_report

PAGE_MM, CAPTION_MM = 253, 14


def figure(mm, name="a", **options):
    return Figure(PurePosixPath(f"{name}.png"), Png(170, mm, b"", None), name, [], **options)


def paragraph(mm, **options):
    return Paragraph([TextRun(str(mm))], **options)


def height(block):
    match block:
        case Figure():
            return block.scale * block.image.height + CAPTION_MM
        case Paragraph():
            return float(block.line[0].text)
        case TableBlock():
            return float(block.name)
    return 10


def pages_of(blocks):
    """Fill pages in the planned order as an engine would, with blocks that never split."""
    pages = [[]]
    for block in paginate(blocks, lambda some: Measurements(170, PAGE_MM, list(map(height, some)))):
        if block.starts_page or sum(map(height, [*pages[-1], block])) > PAGE_MM:
            heading = (
                [pages[-1].pop()] if isinstance(pages[-1][-1], Heading) and not block.starts_page else []
            )
            pages.append(heading)
        pages[-1].append(block)
    return pages


@pytest.mark.parametrize("seed", range(40))
def test_any_run_of_figures_fills_its_pages_and_keeps_its_order(seed):
    rng, blocks = np.random.default_rng(seed), []
    for number in range(rng.integers(1, 15)):
        blocks += [Heading(2, "", str(number), str(number)), paragraph(rng.integers(7, 30))]
        blocks += [figure(rng.integers(40, 215), f"{number}-{part}") for part in range(rng.integers(3))]
    blocks += [paragraph(20) for _ in range(30)]
    pages = pages_of(blocks)
    printed = [block for page in pages for block in page]
    assert min(sum(map(height, page)) for page in pages[:-1]) > PAGE_MM * 2 / 3
    assert not any(isinstance(page[-1], Heading) for page in pages)
    for kind in (Figure, Heading):
        assert [b.title for b in printed if isinstance(b, kind)] == [
            b.title for b in blocks if isinstance(b, kind)
        ]
    assert len(printed) == len(blocks)
    titles = [getattr(block, "title", "") for block in printed]
    for index, block in enumerate(printed):
        if isinstance(block, Figure):
            assert 0.7 <= block.scale <= 1
            assert titles.index(block.title.partition("-")[0]) < index


@pytest.mark.parametrize(
    "floating", [figure(220), TableBlock("200", [], [], pd.DataFrame(), PurePosixPath("a.csv"))]
)
def test_text_overtakes_a_float_that_does_not_fit(floating):
    first, second, *_ = pages_of([figure(100), floating, *(paragraph(20) for _ in range(9))])
    assert [block.kind for block in first[:3]] == ["figure", "paragraph", "paragraph"]
    assert height(second[0]) == height(floating)


def test_figures_shrink_a_little_to_share_a_page():
    [page] = pages_of([figure(120), figure(120)])
    assert 0.9 < page[0].scale == page[1].scale < 0.93


def test_a_figure_taller_than_the_page_is_made_to_fit():
    [page] = pages_of([Heading(1, "", "A", "a"), figure(400)])
    assert page[1].scale < 0.6


def test_fixed_figures_shrink_to_stay_on_a_page_that_the_template_ends():
    overview = [paragraph(60), figure(110, floats=False), figure(60, floats=False), paragraph(15)]
    first, second = pages_of([*overview, paragraph(20, starts_page=True), figure(50)])
    assert [block.kind for block in first] == [block.kind for block in overview]
    assert second[1].scale == 1


def test_a_line_that_is_just_full_before_a_link_stays_whole(tmp_path):
    line = (
        "These tables set Aquarius SSS L3 v5 - Monthly (NASA) against every in situ dataset in this region; "
    )
    pdf = short_report(tmp_path, text=f"{line}they also have [a page of their own](index.html).")
    assert line in pdf.pages[-1].extract_text()


OVERVIEW = """# 1 Overview

{{ "Words of the overview. " * 40 }}
{% for drawn in figures("overview") %}
{% call figure(drawn, "Fixed", floats=false) %}Fixed {{ loop.index }}{% endcall %}
{% endfor %}
The last sentence.
{{ page_break() }}
# 2 Results
{% for drawn in figures("tall") %}
## 2.{{ loop.index }} Part

{{ "Some words. " * 30 }}
{% call figure(drawn, "Floating") %}A caption.{% endcall %}
{% endfor %}
{% for _ in range(12) %}
{{ "More words. " * 40 }}

{% endfor %}
"""


@NEEDS_POPPLER
@pytest.mark.parametrize("engine", ENGINES)
def test_an_overview_keeps_to_one_page_and_awkward_figures_leave_no_gap(engine, tmp_path):
    figures = [Drawn(f"overview-{mm}", "overview", 170, mm) for mm in (120, 90)]
    figures += [Drawn(f"tall-{mm}", "tall", 170, mm) for mm in (100, 215, 125, 190, 60)]
    pdf = short_report(tmp_path, engine, OVERVIEW, insitu_contents(figures=tuple(figures)))
    overview, following = (squeezed(page.extract_text()) for page in pdf.pages[2:4])
    assert all(words in overview for words in ("1Overview", "Fixed1", "Fixed2", "Thelastsentence."))
    assert "2Results" in following
    assert max(blank_shares(tmp_path / "site" / layout.insitu_pdf("floats"))[2:-1]) < 1 / 3
