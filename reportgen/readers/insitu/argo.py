"""Argo profiles from the GDAC and from ERDDAP, and MEOP's marine mammals, which share the GDAC's layout."""

import re
from pathlib import PurePosixPath

import numpy as np

from reportgen.catalog.insitu import Insitu
from reportgen.readers.files.variables import Source
from reportgen.readers.insitu.flags import GOOD, is_among, stored_flags
from reportgen.readers.insitu.levels import Levels, Stations, group_rows, set_aside, surface_samples
from reportgen.readers.insitu.lookup import attribute, foreign
from reportgen.readers.records import Samples
from reportgen.readers.tables.numbers import numbers
from reportgen.readers.tables.places import locate
from reportgen.readers.tables.table import TextTable

_OTHER_TYPES = {
    "trajectory": "Argo trajectory file",
    "meta": "Argo metadata file",
    "technical": "Argo technical file",
    "b-argo": "Argo B-file",
    "synthetic": "Argo S-file",
    "merged": "Argo M-file",
}
_OTHER_NAMES = {r"B[RD]\d+_\d+D?\.nc": "Argo B-file", r"S[RD]\d+_\d+D?\.nc|\d+_Sprof\.nc": "Argo S-file"}
_PARAMETERS = [f"{name}{form}" for name in ("PRES", "PSAL", "TEMP") for form in ("", "_ADJUSTED")]
_NUMBERS = ("LATITUDE", "LONGITUDE", "CYCLE_NUMBER", *_PARAMETERS)
_LETTERS = ("DATA_MODE", "DIRECTION", "POSITION_QC", "JULD_QC", *(f"{name}_QC" for name in _PARAMETERS))
_TEXTS = ("PLATFORM_NUMBER", "VERTICAL_SAMPLING_SCHEME")
_ALWAYS = ("JULD", "LATITUDE", "LONGITUDE", "PLATFORM_NUMBER", "DATA_MODE", "POSITION_QC", "JULD_QC", "PRES")
_ERDDAP_NAMES = {"JULD": "TIME", "JULD_QC": "TIME_QC"}

_Fields = dict[str, np.ndarray]  # by the GDAC's names


def read_argo(source: Source, dataset: Insitu) -> Samples:
    variables = {name.upper(): variable for name, variable in source.variables.items()}
    data_type = str(variables["DATA_TYPE"].text()).lower() if "DATA_TYPE" in variables else ""
    name = PurePosixPath(source.name).name
    causes = [cause for word, cause in _OTHER_TYPES.items() if word in data_type]
    if causes := causes or [cause for pattern, cause in _OTHER_NAMES.items() if re.fullmatch(pattern, name)]:
        return set_aside(causes[0], dataset)

    is_rows = "JULD" not in variables
    variables |= {gdac: variables[erddap] for gdac, erddap in _ERDDAP_NAMES.items() if erddap in variables}
    fields = {name: variables[name].values() for name in _NUMBERS if name in variables}
    fields |= {name: variables[name].text() for name in _TEXTS if name in variables}
    fields |= {name: stored_flags(variables[name]) for name in _LETTERS if name in variables}
    if "JULD" in variables:
        fields["JULD"] = variables["JULD"].times()
    if absent := _absent(fields):
        raise foreign(source, dataset, absent)
    if is_rows:
        fields = {name: values.ravel() for name, values in fields.items()}
    if dataset.format == "meop":
        # A tag's number and cycles are not unique: its profiles are told apart by time and place.
        fields.pop("CYCLE_NUMBER", None)
        if tag := attribute(source, "smru_platform_code"):
            fields["PLATFORM_NUMBER"] = np.full(len(fields["JULD"]), tag)
    return _samples(fields, is_rows, dataset)


def read_argo_table(table: TextTable, dataset: Insitu) -> Samples:
    """ERDDAP's CSV form."""
    table, time, lat, lon = locate(table)
    fields = {"JULD": time, "LATITUDE": lat, "LONGITUDE": lon}
    for name in (*_NUMBERS, *_LETTERS, *_TEXTS):
        if name not in fields and (column := table.named(_ERDDAP_NAMES.get(name, name))):
            fields[name] = numbers(column) if name in _NUMBERS else column.text().astype(str)
    if absent := _absent(fields):
        raise table.error(
            f"an Argo table needs the column {_ERDDAP_NAMES.get(absent, absent).lower()}. "
            "Ask ERDDAP for it too, or set `format: csv`"
        )
    return _samples(fields, True, dataset)


def _absent(fields: _Fields) -> str | None:
    """The first variable that the quality rules need and the file lacks."""
    needed = [*_ALWAYS]
    if "PSAL" in fields and "DATA_MODE" in fields:
        needed += ["PRES_QC", "PSAL_QC"]
        if is_among(fields["DATA_MODE"], ("A", "D")).any():
            needed += ["PRES_ADJUSTED", "PRES_ADJUSTED_QC", "PSAL_ADJUSTED", "PSAL_ADJUSTED_QC"]
    return next((name for name in needed if name not in fields), None)


def _samples(fields: _Fields, is_rows: bool, dataset: Insitu) -> Samples:
    mode = np.select([is_among(fields["DATA_MODE"], (mode,)) for mode in "RAD"], list("RAD"), "")
    shape = fields["PRES"].shape
    adjusted = np.isin(mode, ("A", "D")).reshape(-1, *[1] * (len(shape) - 1))

    def parameter(name: str, accepted: tuple[str, ...]) -> tuple[np.ndarray, np.ndarray]:
        forms = (f"{name}_ADJUSTED", name)
        values = [fields.get(form, np.float32(np.nan)) for form in forms]
        good = [f"{form}_QC" in fields and is_among(fields[f"{form}_QC"], accepted) for form in forms]
        return np.broadcast_to(np.where(adjusted, *values), shape), np.where(adjusted, *good)

    pressure, good_pressure = parameter("PRES", GOOD)
    salinity, good_salinity = parameter("PSAL", dataset.good_flags or GOOD)
    temperature, good_temperature = parameter("TEMP", dataset.good_flags or GOOD)
    levels = Levels(
        salinity,
        good_salinity & good_pressure,
        np.where(good_temperature, temperature, np.nan),
        pressure,
        is_pressure=True,
    )
    extra = {"mode": mode}
    if "CYCLE_NUMBER" in fields:
        extra["cycle"] = np.nan_to_num(fields["CYCLE_NUMBER"], nan=-1).astype(np.int32)
        extra["descending"] = is_among(fields.get("DIRECTION", np.full(len(mode), "A")), ("D",))
    located = is_among(fields["JULD_QC"], GOOD) & is_among(fields["POSITION_QC"], GOOD)
    places = [*(fields[name] for name in ("JULD", "LATITUDE", "LONGITUDE", "PLATFORM_NUMBER")), located]
    if is_rows:
        scheme = fields.get("VERTICAL_SAMPLING_SCHEME", mode)
        levels.station, first = group_rows(*places, *extra.values(), scheme)
        places, extra = [values[first] for values in places], {key: extra[key][first] for key in extra}
    time, lat, lon, platform, located = places
    return surface_samples(Stations(time, lat, lon, platform, located, extra), levels, dataset)
