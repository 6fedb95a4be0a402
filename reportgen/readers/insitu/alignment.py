"""Laying a file's variables out like its salinity, whatever their dimensions."""

import numpy as np

from reportgen.readers.files.variables import Variable


class Alignment:
    """Gives arrays the shape (stations, levels).

    The dimensions of time and position run over stations, and salinity's other ones over levels.
    """

    def __init__(self, salinity: Variable, time: Variable, lat: Variable, lon: Variable) -> None:
        self.source = salinity.source
        self.sizes = dict(zip(salinity.dims, salinity.shape, strict=True))
        self.salinity = salinity
        own = [dim for dim in self.sizes if dim in (*time.dims, *lat.dims, *lon.dims)]
        self.station_dims = own or list(self.sizes)[:1] * (time.shape not in ((), (1,)))
        across = [{dim for dim in axis.dims if self.sizes.get(dim, 1) > 1} for axis in (lat, lon)]
        self.is_map = all(across) and across[0].isdisjoint(across[1])
        self.level_dims = [dim for dim in self.sizes if dim not in self.station_dims]
        self.shape = tuple(
            int(np.prod([self.sizes[dim] for dim in dims])) for dims in (self.station_dims, self.level_dims)
        )

    def levels(self, variable: Variable, values: np.ndarray) -> np.ndarray:
        order = [*self.station_dims, *self.level_dims]
        dims: list[str] = []
        values = np.asarray(values)
        for dim, size in zip(variable.dims, values.shape, strict=False):  # text has lost its last dimension
            if size == 1 and self.sizes.get(dim) != 1:
                values = values.squeeze(len(dims))
                continue
            while dim not in self.sizes and (link := self._ragged(dim)) and link[0] != dim:
                dim, values = link[0], np.take(values, link[1], axis=len(dims), mode="clip")
            if dim not in self.sizes:
                # Copernicus gives latitude, longitude and their flags each a dimension of its own.
                dim = next(
                    (d for d in self.station_dims if self.sizes[d] == size and d not in variable.dims), dim
                )
            if dim not in self.sizes or dim in dims:
                raise self.source.error(
                    f"'{variable.name}' {variable.dims} does not line up with '{self.salinity.name}' "
                    f"{self.salinity.dims}. Name another under `variables`"
                )
            dims.append(dim)
        values = values.transpose(np.argsort([order.index(dim) for dim in dims]))
        values = values.reshape([self.sizes[dim] if dim in dims else 1 for dim in order])
        return np.broadcast_to(values, [self.sizes[dim] for dim in order]).reshape(self.shape)

    def stations(self, variable: Variable, values: np.ndarray) -> np.ndarray:
        return self.levels(variable, values)[:, 0]

    def has_other_levels(self, variable: Variable) -> bool:
        """Whether the variable has a depth axis of its own."""
        return bool(self.level_dims) and any(
            dim not in self.sizes
            and dim in self.source.variables
            and dim.upper().startswith(("DEP", "PRES", "Z"))
            for dim in variable.dims
        )

    def _ragged(self, instances: str) -> tuple[str, np.ndarray] | None:
        """CF's ragged arrays: the dimension of the elements, and the instance that each belongs to."""
        for variable in self.source.variables.values():
            if variable.attrs.get("instance_dimension") == instances and len(variable.dims) == 1:
                return variable.dims[0], variable.raw().astype(np.intp)
            if "sample_dimension" in variable.attrs and variable.dims == (instances,):
                elements = str(variable.attrs["sample_dimension"])
                counts = np.nan_to_num(variable.values()).astype(np.intp)
                if elements in self.sizes:
                    if counts.min(initial=0) < 0 or counts.sum() != self.sizes[elements]:
                        raise self.source.error(
                            f"the counts of '{variable.name}' do not add up. Fetch it again"
                        )
                    return elements, np.repeat(np.arange(len(counts)), counts)
        return None
