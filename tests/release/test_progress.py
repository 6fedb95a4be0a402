import sys
from types import SimpleNamespace

from reportgen.release.engine import progress


def test_a_notebook_gets_one_bar_that_updates_in_place(monkeypatch, capsys):
    shown = []

    def display(content, raw, display_id):
        shown.append(content)
        return SimpleNamespace(update=lambda content, raw: shown.append(content))

    kernel = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=object()))
    monkeypatch.setitem(sys.modules, "IPython", kernel)
    monkeypatch.setitem(sys.modules, "IPython.display", SimpleNamespace(display=display))
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_UPDATES", -1)
    with progress.Progress(shown=True).stage("A < B", 2) as advance:
        advance()
        advance()
    assert [each["text/plain"].partition(" in ")[0][-6:] for each in shown] == [
        "0 of 2",
        "1 of 2",
        *["2 of 2"] * 2,
    ]
    assert '<progress value="2" max="2"' in shown[-1]["text/html"] and "A &lt; B" in shown[-1]["text/html"]
    assert not capsys.readouterr().err
