"""Laying a file's variables out like its salinity, whatever their dimensions."""

import numpy as np

from reportgen.errors import InputError
from reportgen.readers.files.variables import Variable


class Alignment:
    """Gives arrays the shape (stations, levels).

    The dimensions of time and position run over stations, and salinity's other ones over levels.
    """

    def __init__(self, salinity: Variable, time: Variable, lat: Variable, lon: Variable) -> None:
        self.source = salinity.source
        self.sizes = dict(zip(salinity.dims, salinity.shape, strict=True))
        self.salinity, self.time, self.lat = salinity, time, lat
        own = [dim for dim in self.sizes if dim in (*time.dims, *lat.dims, *lon.dims)]
        self.station_dims = own or list(self.sizes)[:1] * (time.shape not in ((), (1,)))
        self._links: dict[str, tuple[str, np.ndarray] | None] = {}
        across = [{dim for dim in axis.dims if self.sizes.get(dim, 1) > 1} for axis in (lat, lon)]
        self.is_map = all(across) and across[0].isdisjoint(across[1])
        self.level_dims = [dim for dim in self.sizes if dim not in self.station_dims]
        self.shape = tuple(
            int(np.prod([self.sizes[dim] for dim in dims])) for dims in (self.station_dims, self.level_dims)
        )

    def levels(self, variable: Variable, values: np.ndarray) -> np.ndarray:
        """Lay a variable's `values` out as (stations, levels)."""
        order = [*self.station_dims, *self.level_dims]
        dims: list[str] = []
        values = np.asarray(values)
        for dim, size in zip(variable.dims, values.shape, strict=False):  # text has lost its last dimension
            if size == 1 and self.sizes.get(dim) != 1:
                values = values.squeeze(len(dims))
                continue
            while dim not in self.sizes and (link := self._ragged(dim)) and link[0] != dim:
                dim, values = link[0], np.take(values, link[1], axis=len(dims), mode="clip")
                if values.ndim == 1 and values.dtype.kind == "f":
                    values[link[1] < 0] = np.nan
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
        """Lay a variable's `values` out with one for each station."""
        return self.levels(variable, values)[:, 0]

    def fits(self, variable: Variable) -> bool:
        """Tell whether a variable lines up with the salinity."""
        shape = variable.shape
        if variable.stored.dtype == "S1" and shape and variable.dims[-1] not in self.sizes:
            # The last dimension of characters runs over the letters of a text, or over stations.
            shape = shape if shape == self.shape[:1] else shape[:-1]
        try:
            self.levels(variable, np.broadcast_to(False, shape))
        except (InputError, IndexError):
            return False
        return True

    def empty_instances(self) -> int:
        """Count the casts of a ragged array that have no row of salinity."""
        counts = self._counts(self.salinity.dims[0]) if self.salinity.dims else None
        return int((counts[1] == 0).sum()) if counts else 0

    def has_other_levels(self, variable: Variable) -> bool:
        """Tell whether the variable has a depth axis of its own."""
        return bool(self.level_dims) and any(
            dim not in self.sizes
            and dim in self.source.variables
            and dim.upper().startswith(("DEP", "PRES", "Z"))
            for dim in variable.dims
        )

    def _ragged(self, dim: str) -> tuple[str, np.ndarray] | None:
        """Follow a link of CF's ragged arrays: to a finer dimension, with the index on `dim` of each element."""
        if dim not in self._links:
            self._links[dim] = self._elements_of(dim) or self._beside(dim)
        return self._links[dim]

    def _elements_of(self, instances: str) -> tuple[str, np.ndarray] | None:
        for variable in self.source.variables.values():
            if variable.attrs.get("instance_dimension") == instances and len(variable.dims) == 1:
                return variable.dims[0], variable.raw().astype(np.intp)
        for elements, size in self.sizes.items():
            if (found := self._counts(elements)) and found[0].dims == (instances,):
                variable, counts = found
                if counts.min(initial=0) < 0 or counts.sum() != size:
                    raise self.source.error(f"the counts of '{variable.name}' do not add up. Fetch it again")
                return elements, np.repeat(np.arange(len(counts)), counts)
        return None

    def _beside(self, dim: str) -> tuple[str, np.ndarray] | None:
        """Match the levels of two ragged dimensions over the same casts, as WOD has one for each variable.

        The index is -1 where a cast lacks the other variable, or has another number of its levels.
        """
        theirs = self._counts(dim)
        ours = self._counts(self.salinity.dims[0]) if len(self.salinity.dims) == 1 else None
        if not theirs or not ours or theirs[0].dims != ours[0].dims:
            return None
        their_counts, counts = theirs[1], ours[1]
        shift = np.repeat(np.cumsum(their_counts) - np.cumsum(counts), counts)
        index = np.where(np.repeat(their_counts == counts, counts), np.arange(len(shift)) + shift, -1)
        return self.salinity.dims[0], index

    def _counts(self, elements: str) -> tuple[Variable, np.ndarray] | None:
        """Find the variable that counts the elements of each instance, and its counts."""
        for variable in self.source.variables.values():
            if variable.attrs.get("sample_dimension") == elements:
                return variable, np.nan_to_num(variable.values()).astype(np.intp)
        return None
