"""Taking the samples out of a NetCDF file, once its variables have their roles."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.catalog.insitu import Insitu
from reportgen.readers.conventions.units import CELSIUS, convert
from reportgen.readers.files.variables import Variable
from reportgen.readers.insitu.alignment import Alignment
from reportgen.readers.insitu.casts import cast_samples
from reportgen.readers.insitu.flag_rules import FlagRule, passing
from reportgen.readers.insitu.grouping import OUTSIDE
from reportgen.readers.insitu.levels import Levels, Stations, group_levels, surface_samples
from reportgen.readers.insitu.quantities import SalinityKind
from reportgen.readers.insitu.vertical import Vertical
from reportgen.readers.records import Reason, Samples


@dataclass(frozen=True)
class Measurement:
    """A variable with its flags, its stated error and its adjusted form."""

    variable: Variable
    rules: Sequence[FlagRule]
    error: Variable | None = None
    adjusted: "Measurement | None" = None


@dataclass(frozen=True)
class Roles:
    """What a file's variables mean."""

    align: Alignment
    stations: Stations
    salinity: Measurement
    kind: SalinityKind
    temperature: Measurement | None
    vertical: Vertical | None
    depth: Measurement | None  # of `vertical`
    sensor_depth: float | None
    is_ship: bool
    is_one_record: bool  # like a glider's, whose rows are adjusted together
    modes: np.ndarray | None  # R, A or D for each profile
    # Where the temperature has depths of its own: its layout, and its level for each of the salinity's or -1.
    temperature_levels: tuple[Alignment, np.ndarray] | None = None


def extract_levels(roles: Roles, dataset: Insitu) -> Levels:
    """Read the salinity, temperature and depth of every level, and whether each level is good."""

    def read(measurement: Measurement, align: Alignment, **leniency: bool) -> list[np.ndarray]:
        """Return values, verdicts and errors: adjusted ones for a whole track, or station, that has any."""
        variable, error = measurement.variable, measurement.error
        raw = [
            align.levels(variable, variable.values()),
            passing(measurement.rules, align.shape, **leniency),
            align.levels(error, error.values()) if error else np.array(np.nan),
        ]
        if not measurement.adjusted:
            return raw
        adjusted = read(measurement.adjusted, align, **leniency)
        is_series = dataset.sampling == "track" or roles.is_one_record
        chosen = np.isfinite(adjusted[0]).any(axis=None if is_series else 1, keepdims=True)
        if roles.modes is not None:
            chosen = chosen | np.isin(roles.modes, ("A", "D"))[:, None]
        return [np.where(chosen, *forms) for forms in zip(adjusted, raw, strict=True)]

    salinity, good, error = read(roles.salinity, roles.align)
    levels = Levels(salinity, good, depth=roles.sensor_depth, at_surface=roles.is_ship, kind=roles.kind)
    levels.uncertainty = error
    if roles.temperature:
        align, index = roles.temperature_levels or (roles.align, None)
        values, good, _ = read(roles.temperature, align, lenient=True)
        values = np.where(good, convert(values, roles.temperature.variable.units, CELSIUS), np.nan)
        levels.temperature = values if index is None else np.where(index >= 0, values[:, index], np.nan)
    if roles.vertical and roles.depth:
        values, good, _ = read(roles.depth, roles.align, is_coordinate=True, lenient=True)
        depth = roles.vertical.scale.downward(values)
        if np.isfinite(depth).any() or roles.align.shape[1] > 1:
            levels.depth, levels.good = depth, levels.good & good
            levels.is_pressure = roles.vertical.unit.is_pressure
            # On a platform that dives, a sample of unknown depth could be anywhere.
            stays_up = not (depth > dataset.max_depth_m).mean() > 0.1
            if dataset.sampling == "track" and roles.align.shape[1] == 1:
                levels.at_surface = (np.isnan(depth) & stays_up) | roles.is_ship
    return levels


def extract_samples(roles: Roles, levels: Levels, cast: np.ndarray | None, dataset: Insitu) -> Samples:
    """Make one sample of each station or, where each row holds one level, of each `cast`."""
    rows = roles.stations
    if cast is not None:
        inside = cast != OUTSIDE
        arrays = ("salinity", "good", "temperature", "depth", "at_surface", "uncertainty")
        flat = {name: np.broadcast_to(getattr(levels, name), roles.align.shape)[inside, 0] for name in arrays}
        samples = cast_samples(_at(rows, inside), replace(levels, **flat), cast[inside], dataset)
        # Each run of rows between two casts counts once, if it holds any salinity.
        if runs := len(np.unique(np.cumsum(inside)[~inside & np.isfinite(levels.salinity[:, 0])])):
            samples.dropped[Reason.NO_CAST] = runs
    elif roles.align.shape[1] == 1 and dataset.sampling != "track" and levels.depth is not None:
        places = [rows.time, rows.lat, rows.lon, np.asarray(rows.platform), np.asarray(rows.good)]
        levels.station, first = group_levels(places, levels, dataset)
        samples = surface_samples(_at(rows, first), levels, dataset)
    else:
        samples = surface_samples(rows, levels, dataset)
    if dataset.sampling == "profile" and (empty := roles.align.empty_instances()):
        samples.dropped[Reason.NO_SALINITY] += empty
    return samples


def _at(rows: Stations, index: np.ndarray) -> Stations:
    time, lat, lon, platform, good = (
        np.asarray(values)[index] for values in (rows.time, rows.lat, rows.lon, rows.platform, rows.good)
    )
    return Stations(
        time, lat, lon, platform, good, {key: values[index] for key, values in rows.extra.items()}
    )
