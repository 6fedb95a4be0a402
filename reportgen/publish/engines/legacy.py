"""What a user's copy of the templates of release 1.0.0 calls, and the built-in ones do not."""

from collections.abc import Sequence

from markupsafe import Markup

from reportgen.publish.document.model import TableColumn


def number_line(texts: Sequence[str], columns: Sequence[TableColumn], weight: str = "normal") -> Markup:
    """Split the one cell that `document/blocks.html` opens for the numbers of a row into a cell each."""
    tag = "th" if weight == "bold" else "td"
    cell = Markup('</{0}><{0} class="number" style="width: {1}mm; white-space: pre; font-size: 0.9em">{2}')
    cells = (cell.format(tag, column.width_mm, text) for text, column in zip(texts, columns, strict=True))
    return Markup().join(cells)
