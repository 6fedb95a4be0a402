"""Finding the name of the platform in a NetCDF file."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reportgen.catalog.insitu import Insitu
from reportgen.readers.files.variables import Source, Variable
from reportgen.readers.insitu.alignment import Alignment
from reportgen.readers.insitu.lookup import attribute, candidates, names_of, present
from reportgen.readers.reading import Evidence

PLATFORM_ATTRIBUTES = (
    *("platform_code", "wmo_platform_code", "site_code", "platform_id", "wmo_id", "call_sign"),
    *("platform_name", "vessel_name", "ship_name", "platform"),
)
_CODES = ("platform_code", "platform_number", "platform_id")
_OTHER_VARIABLES = (
    *("wmo_identifier", "wmo_id", "platform_serial_number", "platform_name", "platform"),
    *("call_sign", "ship", "vessel", "expocode"),
)
_OTHER_ATTRIBUTES = ("glider_name", "glider", "vessel", "ship")
_PLACEHOLDER = re.compile(r"(?i)|0+|9{5,}|none|unknown|n/a")
_KIND = re.compile(
    r"(?i)(?:(?:sub|surface|autonomous|underwater|unmanned|uncrewed|ocean|coastal|research|moored|drifting"
    r"|profiling|fixed|subsurface|of|opportunity|voluntary|observing|slocum|spray|seaexplorer|wave|argo"
    r"|(?:sea)?glider|ship|vessel|buoy|mooring|float|drifter|saildrone|vehicle|platform|station|ferry|auv|usv"
    r")s?(?:[\s_-]+|$))+|in situ .*>.*"
)


class PlatformNames(NamedTuple):
    names: np.ndarray  # one for each station, or one for all
    origin: str = ""  # the variable or the attribute
    evidence: Evidence = Evidence.NAME


def find_platforms(
    align: Alignment, dataset: Insitu, variables: Sequence[str], attributes: Sequence[str]
) -> PlatformNames:
    """Name each station's platform, given the format's standard `variables` and `attributes`.

    A kind of platform, such as "sub-surface gliders", is no name.
    """
    source = align.source

    def held_by(found: Sequence[Variable], evidence: Evidence) -> list[PlatformNames]:
        fitting = [each for each in found if evidence is Evidence.CATALOG or align.fits(each)]
        held = [PlatformNames(align.stations(each, names_of(each)), each.name, evidence) for each in fitting]
        return [each for each in held if evidence is Evidence.CATALOG or any(map(_is_name, set(each.names)))]

    if dataset.variables.get("platform"):
        return held_by(candidates(source, dataset, "platform", ()), Evidence.CATALOG)[0]
    coded = held_by(present(source, variables), Evidence.STANDARD)
    coded += held_by(present(source, _CODES), Evidence.NAME)
    roles = ("trajectory_id", "timeseries_id")
    features = held_by(
        [each for each in source.variables.values() if each.attrs.get("cf_role") in roles], Evidence.DECLARED
    )
    # A numeric `platform` only holds attributes.
    others = [
        each for each in present(source, _OTHER_VARIABLES) if each.is_text or "wmo" in each.name.lower()
    ]
    familiar = held_by(others, Evidence.NAME)
    # A file of several tracks may only number them, as the Global Drifter Program's do.
    numbers = present(source, ["id", "wmo"]) if dataset.sampling == "track" else []
    numbered = held_by([each for each in numbers if each.dims != align.salinity.dims], Evidence.NAME)
    if "platform" in dataset.variables:
        coded = familiar = numbered = []
    found = [
        *coded,
        *(each for each in (*features, *familiar, *numbered) if len(set(each.names)) > 1),
        *_stated(source, attributes, Evidence.STANDARD),
        *_stated(source, PLATFORM_ATTRIBUTES, Evidence.NAME),
        *familiar,
        *_in_container(source),
        *_stated(source, _OTHER_ATTRIBUTES, Evidence.NAME),
        *features,  # last, as a lone trajectory's id may name the deployment rather than the platform
    ]
    return found[0] if found else PlatformNames(np.array(""))


def _is_name(text: str) -> bool:
    return not _PLACEHOLDER.fullmatch(text) and not _KIND.fullmatch(text)


def _stated(source: Source, names: Sequence[str], evidence: Evidence) -> list[PlatformNames]:
    values = {name: attribute(source, name) for name in names}
    # ACDD's `platform` is a term of a vocabulary, or points to a variable.
    if "platform" in values and (
        values["platform"] in source.variables or attribute(source, "platform_vocabulary")
    ):
        del values["platform"]
    return [
        PlatformNames(np.array(value), name, evidence) for name, value in values.items() if _is_name(value)
    ]


def _in_container(source: Source) -> list[PlatformNames]:
    """Read the attributes of the `platform` variable of IOOS and NCEI files."""
    return [
        PlatformNames(np.array(value), f"{container.name}:{name}", Evidence.DECLARED)
        for container in present(source, [attribute(source, "platform"), "platform"])
        for name in ("wmo_id", "wmo_code", "call_sign", "id")
        if _is_name(value := str(container.attrs.get(name, "")).strip())
    ]
