"""The command that makes the PDF of a report that has none."""

import glob
import re
from pathlib import Path

from reportgen.catalog.model import Catalog
from reportgen.file_names import readable
from reportgen.release.engine.tasks import Key
from reportgen.release.planning.request import Request


def pdf_command(key: Key, catalog: Catalog, request: Request, engine: str) -> str:
    """Write the command for a match-up report, or for an in situ report if `key` has no product."""
    datasets = request.fitted if key.product and request.fitted else (key.insitu,)
    own = [catalog.insitu[name] for name in datasets if name in request.own_files]
    given = {entry.id: _path_to_show(re.sub(r"\[([*?[])\]", r"\1", entry.files[0])) for entry in own}
    names = [given.get(name, name) for name in datasets]
    subset = request.subset
    if key.product and len(names) == 1:
        has_no_id = request.fitted or (subset and subset.area)
        words = ["report", key.product, names[0], *([] if has_no_id else [key.part])]
    else:
        words = ["build", *(["--product", key.product] if key.product else [])]
        words += [word for name in names for word in ("--insitu", name)] + ["--pdf"]
    if len(samplings := {entry.sampling for entry in own}) == 1:
        words += ["--sampling", *samplings]
    if subset and (period := subset.period):
        ends = {"--from": period.first, "--to": period.last}
        words += [word for option, day in ends.items() if day for word in (option, str(day))]
    if subset and (area := subset.area):
        if box := area.bounds:
            sides = (str(side).removesuffix(".0") for side in (box.west, box.south, box.east, box.north))
            words += ["--bounds", ",".join(sides)]
        else:
            words += ["--bounds", _path_to_show(str(area.geojson))]
    if engine != catalog.release.engine:
        words += ["--engine", engine]
    return " ".join(["reportgen", *map(_quoted, words)])


def _path_to_show(text: str) -> str:
    """Give a path from the current folder, or else only its end, since machine paths must not be published."""
    path = Path(text)
    if path.is_relative_to(Path.cwd()):
        return readable(path.relative_to(Path.cwd()).as_posix())
    return readable("/".join(path.parts[-2:]) if glob.has_magic(path.name) else path.name)


def _quoted(word: str) -> str:
    """Quote a word if it needs it. Double quotes work on Windows too, but leave a few signs to the shell."""
    if re.fullmatch(r"[\w./,+-]+", word):
        return word
    return "'{}'".format(word.replace("'", "'\\''")) if re.search(r'["$`!\\]', word) else f'"{word}"'
