"""Writing a NetCDF file from a description of its variables."""

from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from reportgen.file_names import new_dataset

NOTICE = "SIMULATED by the reportgen demo. These are not observations, and come from no provider."


class Variable:
    """Dimension names, a stored type, physical values with NaN where missing, and attributes."""

    def __init__(self, dimensions: str, dtype: str, values: ArrayLike, **attributes: Any) -> None:
        self.dimensions = tuple(dimensions.split())
        self.fill = attributes.pop("fill", None)
        self.attributes = attributes
        values = np.asarray(values)
        if "scale_factor" in attributes:
            values = np.rint((values - attributes.get("add_offset", 0)) / attributes["scale_factor"])
        missing = attributes.get("missing_value", self.fill)
        if missing is not None and values.dtype.kind == "f":
            values = np.where(np.isnan(values), missing, values)
        self.stored = values.astype(dtype)


def text(dimensions: str, values: ArrayLike, width: int) -> Variable:
    """Strings as characters padded with blanks, along a last dimension named as in Argo and GOSUD files."""
    padded = np.asarray(np.strings.ljust(np.asarray(values, dtype=f"S{width}"), width), dtype=f"S{width}")
    return Variable(f"{dimensions} STRING{width}", "S1", padded[..., None].view("S1"))


def write_netcdf(
    path: Path,
    variables: dict[str, Variable],
    attributes: dict[str, Any],
    file_format: Literal["NETCDF4", "NETCDF3_CLASSIC"] = "NETCDF4",
) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with new_dataset(path, file_format) as file:
        file.setncatts({**attributes, "source": "simulated", "comment": NOTICE})
        created = []
        for name, variable in variables.items():
            for dimension, size in zip(variable.dimensions, variable.stored.shape, strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            is_series = variable.stored.ndim > 2 and variable.dimensions[0].endswith("time")
            target = file.createVariable(
                name,
                variable.stored.dtype,
                variable.dimensions,
                fill_value=variable.fill,
                compression="zlib" if variable.stored.nbytes > 4096 else None,
                complevel=1,
                chunksizes=(1, *variable.stored.shape[1:]) if is_series else None,
            )
            target.setncatts(variable.attributes)
            target.set_auto_maskandscale(False)
            created.append((target, variable.stored))
        for target, stored in created:
            target[...] = stored


def rounded(values: np.ndarray, bits: int) -> np.ndarray:
    """Values to the nearest 2**-bits. Their trailing zero bits compress well."""
    return np.rint(values * 2**bits) / 2**bits


def axes(lat: np.ndarray, lon: np.ndarray, names: str = "lat lon") -> dict[str, Variable]:
    y, x = names.split()
    return {
        y: Variable(y, "f4", lat, standard_name="latitude", units="degrees_north"),
        x: Variable(x, "f4", lon, standard_name="longitude", units="degrees_east"),
    }
