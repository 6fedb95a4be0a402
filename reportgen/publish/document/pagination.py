"""Floats figures and tables, and chooses page breaks, so that printed pages are full.

WeasyPrint has no page floats, and those of LaTeX drift far from their sections when text is scarce. So each
engine measures the blocks, and this module finds the division into pages that costs least, by dynamic
programming. A float that does not fit waits for the top of the next page while the text runs on; a figure can
also shrink a little, and a long table can split. Floats keep their order, and never come before their place
in the text. The plan ends with the first table after the last figure. From there the engine breaks pages by
itself, and leaves little room empty because only short tables are kept whole.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from reportgen.publish.document.model import Block, Figure, Heading, TableBlock

_SPARE_MM = 5  # kept free on each page, because the space between two blocks depends on their order
_ROOM_TO_SPLIT_MM = 60  # text or a table runs over the end of a page only if it has this much of that page
_SPLIT_MM = 15  # what a split adds: a repeated header, and the lines that stay together
_MOST_WAITING = 3  # floats
_WIDEST_GAP = 0.26  # of a page: a third, less the spare room and the space above the first block
_SMALLEST_SCALE = 0.75  # below which lettering is hard to read
_LAST_RESORT_SCALE = 0.4

# Costs, against the square of the share of a page that is left empty.
_SHRINKING_COST = 2.5  # times the square of the reduction
_WAITING_COST = 0.03  # for each float that is parted from its text
_OVERTAKING_COST = {1: 0.15, 2: 0.04, 3: 0.02}  # for each waiting float, by the level of the heading
_SPLITTING_COST = 0.12  # for a table
_BREACH_COST = 10.0  # at least, for a gap or a scale beyond its limit. The gap is the worse


class Measurements(NamedTuple):
    """Sizes in millimetres, as an engine sets them."""

    text_width: float
    text_height: float
    block_heights: Sequence[float]  # each with the space above it, and figures at full width


class _PageStart(NamedTuple):
    next_block: int = 0
    waiting: tuple[int, ...] = ()  # floats from earlier pages
    carried_mm: float = 0  # the rest of a block that began on the page before


class _Page(NamedTuple):
    blocks: tuple[int, ...] = ()
    text_mm: float = 0
    pictures_mm: float = 0  # at full width
    cost: float = 0
    following: _PageStart | None = None  # None on the last page that is planned


def paginate(blocks: list[Block], measure: Callable[[list[Block]], Measurements]) -> list[Block]:
    """Return the blocks in printed order, with the scales of figures and the page breaks set."""
    figures = [index for index, block in enumerate(blocks) if isinstance(block, Figure)]
    if not figures:
        return blocks
    tables = (index for index in range(figures[-1], len(blocks)) if isinstance(blocks[index], TableBlock))
    last_float = next(tables, figures[-1])
    # Tables are slow to measure, so what follows the last float is measured only if it must fill a page.
    for end in dict.fromkeys((last_float + 1, len(blocks))):
        planner = _Planner(blocks, measure(blocks[:end]), last_float)
        cost, pages = planner.best_pages(_PageStart())
        if cost < _BREACH_COST:
            break
    printed: list[Block] = []
    start: _PageStart | None = None
    for page in pages:
        for index in page.blocks:
            block = blocks[index]
            if start and not start.carried_mm and index == page.blocks[0]:
                block = replace(block, starts_page=True)
            printed.append(replace(block, scale=planner.scale(page)) if isinstance(block, Figure) else block)
        start = page.following
    return printed + blocks[len(printed) :]


class _Planner:
    def __init__(self, blocks: list[Block], sizes: Measurements, last_float: int) -> None:
        self._blocks = blocks
        self._sizes = sizes
        self._page_mm = sizes.text_height - _SPARE_MM
        self._last_float = last_float
        self._best: dict[_PageStart, tuple[float, list[_Page]]] = {}

    def best_pages(self, start: _PageStart | None) -> tuple[float, list[_Page]]:
        """Find the cheapest pages from `start` to the last float, and their cost."""
        if start is None:
            return 0, []
        if start not in self._best:
            choices: list[tuple[float, list[_Page]]] = [(float("inf"), [])]
            for page in self._possible_pages(start):
                cost, later = self.best_pages(page.following)
                choices.append((cost + self._cost(page), [page, *later]))
            self._best[start] = min(choices, key=lambda choice: choice[0])
        return self._best[start]

    def scale(self, page: _Page) -> float:
        """Return the share of the text width at which the figures of a page fit on it."""
        return min((self._page_mm - page.text_mm) / page.pictures_mm, 1.0) if page.pictures_mm else 1.0

    def _possible_pages(self, start: _PageStart) -> Iterator[_Page]:
        page, waiting = _Page(text_mm=start.carried_mm), start.waiting
        if start.carried_mm or not waiting:
            yield from self._completions(page, start.next_block, waiting)
        while waiting:
            page, waiting = self._with(page, waiting[0]), waiting[1:]
            yield from self._completions(page, start.next_block, waiting)

    def _completions(self, page: _Page, index: int, waiting: tuple[int, ...]) -> Iterator[_Page]:
        """Yield each way to end a page whose next block is the one at `index`."""
        heights = self._sizes.block_heights
        while page.text_mm <= self._page_mm and self.scale(page) >= _LAST_RESORT_SCALE:
            if index > self._last_float and not waiting:
                yield page
                return
            ends_with_heading = page.blocks and isinstance(self._blocks[page.blocks[-1]], Heading)
            must_end = index == len(heights) or (self._blocks[index].starts_page and page.text_mm > 0)
            if page.text_mm and (must_end or not ends_with_heading):
                yield page._replace(following=_PageStart(index, waiting))
            if must_end:
                return
            block = self._blocks[index]
            if isinstance(block, Figure | TableBlock):
                floats = isinstance(block, TableBlock) or block.floats
                if floats and len(waiting) < _MOST_WAITING and page.text_mm and index <= self._last_float:
                    yield from self._completions(page, index + 1, (*waiting, index))
                if waiting:
                    return
            if isinstance(block, Heading):
                page = page._replace(cost=page.cost + len(waiting) * _OVERTAKING_COST[block.level])
            elif _ROOM_TO_SPLIT_MM <= (room := self._room_mm(page)) < heights[index] and self._splits(index):
                carried = (heights[index] - room) % (self._page_mm - _SPLIT_MM) + _SPLIT_MM
                yield page._replace(
                    blocks=(*page.blocks, index),
                    text_mm=page.text_mm + room,
                    cost=page.cost + _SPLITTING_COST * isinstance(block, TableBlock),
                    following=_PageStart(index + 1, waiting, carried),
                )
            page, index = self._with(page, index), index + 1

    def _with(self, page: _Page, index: int) -> _Page:
        block, picture = self._blocks[index], 0.0
        if isinstance(block, Figure):
            picture = self._sizes.text_width * block.image.height / block.image.width
        text = max(self._sizes.block_heights[index] - picture, 1)
        return _Page((*page.blocks, index), page.text_mm + text, page.pictures_mm + picture, page.cost)

    def _room_mm(self, page: _Page) -> float:
        return max(self._page_mm - page.text_mm - page.pictures_mm, 0)

    def _splits(self, index: int) -> bool:
        block = self._blocks[index]
        if isinstance(block, TableBlock):
            return block.is_long or self._sizes.block_heights[index] > self._page_mm
        return not isinstance(block, Figure)

    def _is_set_by_template(self, page: _Page, next_block: int) -> bool:
        """Tell whether the template itself both starts and ends a page, as for a short overview."""
        ends = (*page.blocks[:1], next_block)
        return all(i == 0 or (i < len(self._blocks) and self._blocks[i].starts_page) for i in ends)

    def _cost(self, page: _Page) -> float:
        scale = self.scale(page)
        cost = page.cost + _SHRINKING_COST * (1 - scale) ** 2
        if scale < _SMALLEST_SCALE:
            cost += _BREACH_COST * (1 + 4 * (_SMALLEST_SCALE - scale))
        if page.following is None:
            return cost
        index, waiting, _ = page.following
        following = self._blocks[index] if index < len(self._blocks) else None
        parted = len(waiting) + isinstance(following, Figure | TableBlock)
        gap = self._room_mm(page) / self._page_mm
        if gap > _WIDEST_GAP and not self._is_set_by_template(page, index):
            cost += _BREACH_COST * (3 + gap)
        return cost + _WAITING_COST * parted + gap**2
