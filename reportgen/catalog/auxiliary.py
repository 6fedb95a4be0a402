"""Gridded fields that give the conditions at each sample."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reportgen.catalog.columns import Column
from reportgen.catalog.fields import Duration, Length, Name, Section
from reportgen.catalog.gridded import FieldSettings, Gridded

_LONGEST_HISTORY = 1000
_OWN_STEPS = {"day": Duration.parse("1 day"), "month": Duration.parse("1 month")}


class Edge(Section):
    """Makes a field the distance to the nearest node whose value is `at_least` this, in these `units`."""

    at_least: float
    units: str = "1"


class AuxiliaryField(FieldSettings):
    distance_to: Edge | None = None
    observations: str = ""  # for a standard deviation: the variable that counts the observations behind it

    @property
    def read_units(self) -> str:
        return (self.distance_to or self).units

    @model_validator(mode="after")
    def _distance_is_in_km(self) -> Self:
        if self.distance_to and self.units != "km":
            raise ValueError("`distance_to` gives kilometres. Set `units: km`")
        return self


class Auxiliary(Gridded):
    timing: Literal["day", "closest", "interval", "month", "calendar-month", "static"]
    step: Length | None = None
    # Steps before the sample that are stored too, in the column `<field>_history`.
    history: Annotated[int, Field(ge=0, le=_LONGEST_HISTORY)] = 0
    depth: Annotated[float, Field(ge=0)] | None = None  # metres; default: the shallowest level
    fields: Annotated[dict[Name, AuxiliaryField], Field(min_length=1)]

    @model_validator(mode="after")
    def _has_a_step_where_needed(self) -> Self:
        if self.history and not self.is_dated:
            raise ValueError(f"a field whose timing is {self.timing} has no `history`")
        if self.step and self.step.is_month and self.timing in ("closest", "interval"):
            raise ValueError("for monthly maps write `timing: month`, without `step`")
        if (self.timing == "interval" or self.history) and not self.time_step:
            raise ValueError("give the time from one map to the next as `step`, such as '3 hours'")
        return self

    @property
    def is_dated(self) -> bool:
        return self.timing not in ("calendar-month", "static")

    @property
    def time_step(self) -> Duration | None:
        return _OWN_STEPS.get(self.timing, self.step)

    @property
    def columns(self) -> dict[str, Column]:
        """What the dataset adds to the match-up files."""
        columns = {}
        for key, field in self.fields.items():
            columns[key] = field.column(key)
            name, label = columns[key][:2]
            if self.history:
                order = "earlier steps, oldest first unless imported"
                columns[f"{key}_history"] = Column(f"{name}_HISTORY", f"{label}: {order}", field.units)
        return columns
