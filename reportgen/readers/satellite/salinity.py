"""A product's salinity variable, and the scale that it is on."""

import re

import gsw
import numpy as np

from reportgen.catalog.products import Product
from reportgen.readers.files.variables import Source, Variable
from reportgen.readers.gridded import lookup
from reportgen.readers.reading import Reading, Role

_PRACTICAL_UNITS = re.compile(
    r"|1|(1\.?0*e-0*3|0?\.001|10\^?-3)(psu)?|p\.?s\.?[us]\.?(-?(19)?78)?|ppt|‰|practicalsalinity.*|permil+e?"
    r"|partsperthousand|none|n/?a|-|(unit|dimension)less|nondimensional"
)
_ANOTHER_FIELD = re.compile(
    r"(?i)(bottom|sea.?floor|sea.?ice) (water )?salinity"
    r"|salinity (anomaly|tendency|increment|at (the )?(bottom|sea.?floor))"
)


class Salinity:
    """The variable that is validated. Absolute and reference salinity are converted to practical (TEOS-10)."""

    def __init__(self, source: Source, product: Product) -> None:
        self.variable, self._product = lookup.require(source, product, "sss"), product
        self._declared = _declared_scale(self.variable)
        self._scale = product.salinity_scale if product.salinity_scale != "auto" else self._declared

    def practical(self, values: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        if self._scale == "absolute":
            return gsw.SP_from_SA(values, 0, lon, lat).astype(values.dtype)
        return gsw.SP_from_SR(values).astype(values.dtype) if self._scale == "reference" else values

    def reading(self) -> Reading:
        variable, warnings = self.variable, []
        is_converted = self._scale in ("absolute", "reference")
        detail = f"{self._scale} salinity, converted to practical" if is_converted else ""
        if not self._scale and not _PRACTICAL_UNITS.fullmatch(re.sub(r"[\s_]", "", variable.units.lower())):
            warnings.append(
                f"The salinity '{variable.name}' is in '{variable.units}', and was read as practical salinity "
                "without conversion. Set `salinity_scale: practical` or `salinity_scale: absolute`."
            )
        if "sss" not in self._product.variables and (rivals := lookup.rival_salinities(variable)):
            warnings.append(
                f"'{variable.name}' was read as the salinity, but it could also be {lookup.either(rivals)}. "
                "Set `variables: {sss: NAME}`."
            )
        label = str(variable.attrs.get("long_name", ""))
        if "sss" not in self._product.variables and _ANOTHER_FIELD.search(label):
            warnings.append(
                f"'{variable.name}' was read as the sea surface salinity, but the files call it '{label}'. "
                "Set `variables: {sss: NAME}`."
            )
        found = lookup.assignment(Role.SALINITY, self._product, "sss", variable, detail)
        return Reading("", (found,), tuple(warnings))


def _declared_scale(variable: Variable) -> str:
    for words in (lookup.standard_name(variable), str(variable.attrs.get("long_name", "")).lower()):
        if match := re.search(r"(absolute|practical)[ _]salinity|water_(reference)_salinity", words):
            return match[1] or match[2]
    return ""
