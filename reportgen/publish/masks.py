"""A region as a NetCDF mask, which a catalog can name under `mask:`."""

import math
from pathlib import Path

import numpy as np

from reportgen.catalog.regions import Region
from reportgen.file_names import new_dataset
from reportgen.geo.regions import Extent
from reportgen.version import VERSION

_COARSEST_STEP = 0.25
_CELLS_ALONG = 200  # at least, on the region's longer side
_CELLS_ACROSS = 4  # and on its shorter side
_MOST_CELLS_ALONG = 20_000


def write_mask(region: Region, path: Path) -> None:
    """Write 1 for each cell whose centre is in the region, on a grid that covers the region."""
    shape = region.shape()
    lat, lon, step = _grid(shape.extent)
    with new_dataset(path) as file:
        file.setncatts(_attributes(region, step))
        for name, values, standard_name, units, axis in (
            ("lat", lat, "latitude", "degrees_north", "Y"),
            ("lon", lon, "longitude", "degrees_east", "X"),
        ):
            file.createDimension(name, values.size)
            coordinate = file.createVariable(name, "f8", (name,))
            coordinate.setncatts(
                {"standard_name": standard_name, "long_name": standard_name, "units": units, "axis": axis}
            )
            coordinate[:] = values
        mask = file.createVariable("mask", "i1", ("lat", "lon"), compression="zlib")
        mask.long_name = "whether the centre of the cell is in the region"
        mask.flag_values = np.array([0, 1], dtype=np.int8)
        mask.flag_meanings = "outside inside"
        mask[:] = shape.contains(lat[:, None], lon[None, :])


def _attributes(region: Region, step: float) -> dict[str, str]:
    notes = [
        region.description,
        "The outline is reportgen's own, not Pi-MEP's." if region.drawn else "",
        f"Cells are {step:g} degrees wide. Land inside the outline is not masked out.",
    ]
    return {
        "Conventions": "CF-1.8",
        "title": f"Region mask: {region.name}",
        "region_id": region.id,
        "source": f"reportgen {VERSION}",
        "history": "Written by reportgen from the region's catalog entry",
        "comment": " ".join(filter(None, notes)),
    }


def _grid(extent: Extent) -> tuple[np.ndarray, np.ndarray, float]:
    """Cell centres and their step: a quarter of a degree, halved until a small region is well drawn."""
    shorter, longer = sorted((extent.east - extent.west, extent.north - extent.south))
    wanted = max(min(longer / _CELLS_ALONG, shorter / _CELLS_ACROSS), longer / _MOST_CELLS_ALONG)
    step = _COARSEST_STEP / 2 ** max(0, math.ceil(math.log2(_COARSEST_STEP / wanted)))

    def centres(low: float, high: float) -> np.ndarray:
        return (np.arange(math.floor(low / step), math.ceil(high / step)) + 0.5) * step

    return centres(extent.south, extent.north), centres(extent.west, extent.east)[: round(360 / step)], step
