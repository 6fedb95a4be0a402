"""Routes: where `reportgen fetch` finds an entry's files. They change no result, and are never published."""

import re
from datetime import date
from typing import Annotated, Any, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, model_validator

from reportgen.errors import did_you_mean

DATE_FIELDS = ("year", "month", "day", "doy")
FIELD = re.compile(r"\{([^{}]*)\}")
_KINDS = ("url", "cmr", "erddap", "instructions")
_KEYS_OF_ONE_KIND = {"listing": "url", "version": "cmr", "search": "cmr", "columns": "erddap"}


def _address(text: str, fields: tuple[str, ...] = ()) -> str:
    # No message repeats the address, which may hold a secret.
    if not re.fullmatch(r"https?://[^\s/?#\\{}*]+/[^\n\\#]*", text):
        raise ValueError(
            "expected an address such as https://host/folder/name.nc. For FTP and other protocols, "
            "give `instructions` instead"
        )
    parts = urlsplit(text)
    if parts.username is not None:
        raise ValueError("an address must not hold a user name or password. Put them in ~/.netrc")
    for name in FIELD.findall(text):
        if name not in fields:
            raise ValueError(f"the address cannot hold {{{name}}}.{did_you_mean(name, fields)}")
    if re.search("[{}]", FIELD.sub("", text)):
        raise ValueError("the address has a { or } without its partner")
    return text


def _pattern(text: str) -> str:
    folder, _, name = urlsplit(_address(text, DATE_FIELDS)).path.rpartition("/")
    fields = set(FIELD.findall(text))
    if not name:
        raise ValueError("the address names a folder. Add a file name, or a wildcard such as *.nc")
    if "*" in folder:
        raise ValueError("a wildcard can stand in the file's name only. Give one address for each folder")
    if "*" in name and "?" in text:
        raise ValueError("an address with a wildcard cannot have a query after '?'")
    if ("doy" in fields and "year" not in fields) or ("day" in fields and not {"year", "month"} <= fields):
        raise ValueError("{doy} needs {year}, and {day} needs {year} and {month}")
    return text


def _table_address(text: str) -> str:
    if not re.search(r"/tabledap/[\w-]+\.(nc|csv)$", _address(text)):
        raise ValueError("expected an address that ends like /erddap/tabledap/DATASET.nc, or in .csv")
    return text


def _day(value: Any) -> Any:
    if isinstance(value, date) or re.fullmatch(r"\d{4}-\d\d-\d\d", str(value).strip()):
        return value
    raise ValueError(f"'{value}' is not a day. Write it like 2015-04-01")


_AS_LIST = BeforeValidator(lambda value: [value] if isinstance(value, str | dict) else value)


class _Keys(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)


class Route(_Keys):
    """One way to some of an entry's files: address patterns, a NASA search, an ERDDAP table, or instructions."""

    url: Annotated[tuple[Annotated[str, AfterValidator(_pattern)], ...], _AS_LIST] = ()
    listing: bool = False  # list the folder even though the name has no wildcard

    cmr: Annotated[tuple[str, ...], _AS_LIST] = ()  # short names of collections
    version: str = ""
    search: Annotated[str, AfterValidator(_address)] = (
        "https://cmr.earthdata.nasa.gov/search/granules.umm_json"
    )

    erddap: Annotated[str, AfterValidator(_table_address)] | None = None
    columns: Annotated[tuple[str, ...], _AS_LIST] = ()  # empty means all

    instructions: str = ""  # printed, for files that must be fetched by hand

    start: Annotated[date, BeforeValidator(_day)] | None = None  # the dates of the first and last files
    end: Annotated[date, BeforeValidator(_day)] | None = None
    preliminary: str = "_preliminary"  # what a preliminary file's name has, and the final one's lacks
    optional: bool = False  # it is no failure if nothing is there
    note: str = ""  # printed whenever the route is used

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        kinds = [kind for kind in _KINDS if getattr(self, kind)]
        if len(kinds) != 1:
            raise ValueError("give exactly one of `url`, `cmr`, `erddap` and `instructions`")
        for key, kind in _KEYS_OF_ONE_KIND.items():
            if key in self.model_fields_set and kind not in kinds:
                raise ValueError(f"`{key}` goes only with `{kind}`. Remove it")
        if self.start and self.end and self.end < self.start:
            raise ValueError("`end` is before `start`")
        return self


Routes = Annotated[tuple[Route, ...], _AS_LIST]


class PimepAddresses(_Keys):
    """Where Pi-MEP publishes its region masks and its reduced match-up files."""

    masks: Annotated[str, AfterValidator(lambda text: _address(text, ("region",)))] | None = None
    matchups: Annotated[str, AfterValidator(lambda text: _address(text, ("product", "insitu")))] | None = None
