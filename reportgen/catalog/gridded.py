"""The keys that say how to read a map or a swath, shared by products and auxiliary datasets."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from reportgen.catalog.columns import Column
from reportgen.catalog.fields import Dataset, Name, Rule, Section, Texts

Bit = Annotated[int, Field(ge=0, le=63)]


class FieldSettings(Section):
    """One column that an entry adds to the pairs. Its key is its name in conditions and bins."""

    variable: Texts = ()  # the first one found in a file serves; default: the key
    components: tuple[str, str] | None = None  # east and north, whose speed serves where `variable` is absent
    mdb_name: Name | None = None  # default: the key in upper case
    label: str = ""
    units: str = "1"  # as stored, in UDUNITS spelling
    file_units: str = ""  # stands in for the variable's own
    valid_range: tuple[float, float] | None = None  # in `units`
    optional: bool = False  # a file without it is not an error

    @model_validator(mode="after")
    def _range_is_in_order(self) -> Self:
        if self.valid_range and self.valid_range[0] >= self.valid_range[1]:
            raise ValueError("write `valid_range` as [lowest, highest]")
        return self

    @property
    def read_units(self) -> str:
        """The units that the file's values are converted to."""
        return self.units

    def column(self, key: str) -> Column:
        return Column(self.mdb_name or key.upper(), self.label or key, self.units)


class Gridded(Dataset):
    # The ROLES, and any short name that `keep` uses; the first one found in a file serves.
    variables: dict[Name, Texts] = {}
    keep: Rule | None = None
    flags: dict[Name, dict[Name, Bit]] = {}  # variable: {name: bit}, for `keep`
    time_units: str = ""  # for a time variable whose own units cannot be read
    time_from: Literal["content", "name"] = "content"  # which is asked first for the date of a single map
    stamp: Literal["auto", "centre", "start", "end"] = "auto"  # where in its period a map's time lies
    level: int | None = None  # the index to read along a vertical axis; default: found from its coordinate

    ROLES: ClassVar[tuple[str, ...]] = ("lat", "lon", "time", "mask")

    @model_validator(mode="after")
    def _flag_names_are_unique(self) -> Self:
        names = [name for bits in self.flags.values() for name in bits]
        if repeated := sorted({name for name in names if names.count(name) > 1}):
            raise ValueError(f"`flags` gives the name '{repeated[0]}' to bits of two variables. Rename one")
        return self

    @model_validator(mode="after")
    def _variables_are_used(self) -> Self:
        # A misspelt role would otherwise leave the reader to pick a variable by itself.
        roles = ("sss", "sst", "lat", "lon", "time")
        for name in self.unused_variables:
            meant = _OTHER_WORDS.get(name.lower(), name.lower())
            if meant in roles and meant != name:
                raise ValueError(f"`variables` has no role '{name}'. Write '{meant}'")
        return self

    @property
    def unused_variables(self) -> list[str]:
        """The names under `variables` that are no role, and that `keep` does not use."""
        used = {*self.ROLES, *self.flags, *(self.keep.names if self.keep else ())}
        return [name for name, names in self.variables.items() if name not in used and names]

    @property
    def is_built_in(self) -> bool:
        """Whether the entry is, or extends, a built-in one, whose flags and masks were chosen with it."""
        return self.verified is not None

    @property
    def needs_surface(self) -> bool:
        """Whether the values stand for the sea surface, and so for neither land nor deep water."""
        return False

    @property
    def reads_maps(self) -> bool:
        return True


_OTHER_WORDS = {
    "salinity": "sss",
    "temperature": "sst",
    "latitude": "lat",
    "longitude": "lon",
    "date": "time",
}
