"""An entry's `keep` rule, tied to the variables of one file."""

from collections.abc import Callable

import numpy as np

from reportgen.catalog.expressions import ExpressionError
from reportgen.catalog.gridded import Gridded
from reportgen.readers.files.variables import Variable
from reportgen.readers.gridded import lookup


class QualityRule:
    """Making one checks that the file has every variable that the rule uses."""

    def __init__(self, entry: Gridded, main: Variable) -> None:
        self._rule, self._source = entry.keep, main.source
        bits = {name: (word, bit) for word, named in entry.flags.items() for name, bit in named.items()}
        self._uses = {
            name: bits.get(name, (name, None)) for name in sorted(entry.keep.names if entry.keep else ())
        }
        self.variables = {
            role: lookup.require(main.source, entry, role, None if role == "sss" else main)
            for role, _ in self._uses.values()
        }

    def holds(self, read: Callable[[Variable], np.ndarray]) -> np.ndarray | None:
        """Where the rule is met, given how to `read` stored numbers. None if there is no rule."""
        if self._rule is None:
            return None
        decoded = {role: _exact(variable, read(variable)) for role, variable in self.variables.items()}
        values = {
            name: decoded[role] if bit is None else _bit(decoded[role], bit)
            for name, (role, bit) in self._uses.items()
        }
        try:
            return self._rule.holds(values)
        except ExpressionError as error:
            raise self._source.error(f"`keep: {self._rule}` does not fit this file: {error}") from None


def _exact(variable: Variable, raw: np.ndarray) -> np.ndarray:
    """Integers stay integers, since float32 would lose the low bits of a flag word."""
    if raw.dtype.kind not in "iub" or variable.is_packed:
        return variable.decode(raw)
    missing = variable.missing(raw)
    return np.ma.MaskedArray(raw, missing) if missing.any() else raw


def _bit(word: np.ndarray, bit: int) -> np.ndarray:
    data, missing = np.ma.getdata(word), np.ma.getmask(word)
    if data.dtype.kind == "f":  # a flag word that was saved again by a tool that masks with NaN
        missing = np.isnan(data)
        data = np.where(missing, 0, data).astype(np.int64)
    is_set = data & (data.dtype.type(1) << bit) != 0
    return is_set if missing is np.ma.nomask else np.ma.MaskedArray(is_set, missing)
