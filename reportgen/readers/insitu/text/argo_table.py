"""Argo profiles in the tables of ERDDAP and argopy."""

from reportgen.catalog.insitu import Insitu
from reportgen.readers.insitu.argo import (
    ALIASES,
    LETTERS,
    NUMBERS,
    TEXTS,
    absent_field,
    argo_samples,
    is_argo,
)
from reportgen.readers.insitu.text.measurements import labels
from reportgen.readers.records import Samples
from reportgen.readers.tables.numbers import numbers
from reportgen.readers.tables.places import locate
from reportgen.readers.tables.table import TextTable


def is_argo_table(table: TextTable, dataset: Insitu) -> bool:
    """Tell whether Argo's rules apply: by the catalog, or by the columns where the catalog names none."""
    is_open = dataset.format in ("csv", "cf") and dataset.sampling == "profile" and not dataset.variables
    return dataset.format == "argo" or (is_open and is_argo(table.layout.headers))


def read_argo_table(table: TextTable, dataset: Insitu) -> Samples:
    """Read the CSV form of ERDDAP and of argopy."""
    table, time, lat, lon = locate(table)
    fields = {"JULD": time, "LATITUDE": lat, "LONGITUDE": lon}
    spelled = {name: name for name in fields}
    for name in (*fields, *NUMBERS, *LETTERS, *TEXTS, "N_POINTS"):
        column = table.named(ALIASES.get(name, name))
        spelled[name] = column.header if column else spelled.get(name, "")
        if column and name not in fields:
            fields[name] = numbers(column) if name in NUMBERS else labels(column).astype(str)
    spelled = {name: header for name, header in spelled.items() if header}
    if absent := absent_field(fields, spelled):
        raise table.error(
            f"an Argo table needs the column {ALIASES.get(absent, absent).lower()}. "
            "Ask ERDDAP for it too, or set `format: csv`"
        )
    return argo_samples(fields, dataset, spelled)
