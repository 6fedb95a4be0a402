"""Which flags of a table judge which column, and on what scale."""

import re

import numpy as np

from reportgen.catalog.insitu import Insitu
from reportgen.readers.insitu import flags
from reportgen.readers.insitu.flag_meanings import described_scale
from reportgen.readers.insitu.flags import FlagScale
from reportgen.readers.reading import Assignment, Evidence, Role
from reportgen.readers.tables.names import meaning_of, without_unit, words_of
from reportgen.readers.tables.numbers import MARKED
from reportgen.readers.tables.reading_log import ReadingLog
from reportgen.readers.tables.table import NOTHING, TextColumn, TextTable, distinct_of

_NEVER_WRITTEN = rf"{NOTHING}|^(-9+|9{{2,}}|-12[78])([.,]0*)?$"
_OTHER_SUBJECT = re.compile(
    r"co2|\b(dic|ta|ph|o2|par)\b|alk|carb|oxy|chl|fluo|nutri|nitr|phosph|silic|turb|wind|\bair|atm|wave|rain"
)
# Names that may be those of a flag, alone or after the salinity's: "valid", Sal_status, salinityf.
_VERDICT = r"(is)?(valid|good|bad|reject(ed)?|suspect|ok)"
_OF_STATION = re.compile(r"(?i)(cruise|station|type|bot\. depth|lat|lon|yyyy-|mon/day|hh:mm|local_cdi|edmo)")
_FAILED_TEST = ("3", "4")  # suspect and fail, in QARTOD
_FORMAT_SCALES = dict.fromkeys(("gosud", "copernicus", "oceansites"), flags.OCEANSITES)
_CHOOSE = "Name the salinity's flags with `variables: {qc: NAME}`, or set `variables: {qc: []}`."


class TableFlags:
    """Applies a table's flags. The salinity's come first, since the others share their scale."""

    def __init__(self, table: TextTable, dataset: Insitu, log: ReadingLog) -> None:
        self.table, self.dataset, self.log = table, dataset, log
        self.columns = [column for column in table.columns if column.meaning.is_flag]
        self.scale = flags.named_scale(table.layout.dialect.flag_scale) or _FORMAT_SCALES.get(dataset.format)
        if not self.scale and table.named("DATA_MODE") and table.named("CYCLE_NUMBER"):
            self.scale = flags.ARGO

    def good_salinity(self, column: TextColumn, measured: np.ndarray) -> np.ndarray:
        """Tell which values pass every flag that judges the salinity."""
        good = ~column.matches(MARKED)
        shared = None
        for judge in filter(_is_written, self._judges(column, "sss", "qc")):
            scale = self._stated_scale(judge) or self._evident_scale(judge, measured)
            if not scale.good:
                raise self.table.error(flags.doubtful_scale(judge.header, judge.text()[measured]))
            accepted = scale.good
            if scale is flags.WOCE and column.meaning.stem == "salnty":
                accepted = (*accepted, "6")  # for a bottle, the mean of replicates
            good &= self._passes(judge, accepted, "salinity")
            self._warn_of_unchecked(judge, scale, measured)
            shared = shared or scale
        self.scale = shared or self.scale
        if "qc" not in self.dataset.variables:
            good &= self._passes_tests(column)
        return good

    def good_temperature(self, column: TextColumn, measured: np.ndarray) -> np.ndarray:
        good = ~column.matches(MARKED)
        for judge in filter(_is_written, self._judges(column, "sst", "sst_qc")):
            scale = self._stated_scale(judge)
            scale = scale or FlagScale("", _evident_flags(judge, measured) or flags.GOOD)
            good &= self._passes(judge, _good_or_unchecked(judge, scale.good, scale), "temperature")
        return good

    def good_vertical(self, column: TextColumn) -> np.ndarray:
        return self._good_coordinate(self._judges(column, column.meaning.role, ""), "vertical")

    def good_time_and_position(self) -> np.ndarray:
        times, positions = (
            [judge for judge in self.columns if judge.meaning.role in roles]
            for roles in (("time", "date"), ("position", "lat", "lon"))
        )
        good: np.ndarray = self._good_coordinate(times, "time") & self._good_coordinate(positions, "position")
        return good

    def warn_of_unused(self, salinity: TextColumn) -> None:
        """Warn of flags that belong to no other column, and so may judge the salinity."""
        if "qc" in self.dataset.variables or not self.table.is_survey:
            return
        if self._are_out_of_order(salinity):
            self.log.warn(
                "Flags that name no column were taken to judge the column before them, but the columns seem to "
                "have been reordered. Put each flag back after its column, or give the salinity's flags a header "
                "of their own and name it with `variables: {qc: NAME}`."
            )
            return
        for judge in self.log.unused():
            if self._may_judge(judge, salinity) and _is_telling(judge):
                self.log.warn(f"The flags '{judge.header}' were not applied to the salinity. {_CHOOSE}")

    def _are_out_of_order(self, salinity: TextColumn) -> bool:
        """Tell whether flags that pair by their place stand where they can judge no measurement."""
        unnamed = [judge for judge in self.columns if not meaning_of(judge.header).stem]
        judges = self._judges(salinity, "sss", "qc")
        is_by_place = all(judge.index in [each.index for each in unnamed] for judge in judges)
        if len(unnamed) < 2 or not is_by_place or not any(map(_is_telling, unnamed)):
            return False
        places = [judge.index for judge in unnamed]
        if any(place == 0 or place - 1 in places for place in places):
            return True
        # Each flag may stand before its column. The first then follows what describes the station.
        columns = self.table.columns[: len(self.table.layout.own_headers)]
        is_last_bare = any(not c.meaning.is_flag and c.has_values() for c in columns[places[-1] + 1 :][:1])
        return is_last_bare and bool(_OF_STATION.match(columns[places[0] - 1].header))

    def _judges(self, column: TextColumn, role: str, key: str) -> list[TextColumn]:
        """Find a column's flags: those named after it or its role, else unnamed ones beside it."""
        if key in self.dataset.variables:
            return list(filter(None, [self.table.find(key)]))
        own = column.meaning
        named = [judge for judge in self.columns if judge.meaning.stem == own.stem != ""] or [
            judge
            for judge in self.columns
            if role
            and (judge.meaning.role, judge.meaning.is_adjusted) == (role, own.is_adjusted)
            and all(
                owner.index == column.index or owner.meaning.core == own.core for owner in self._owners(judge)
            )
        ]
        unnamed = [judge for judge in self.columns if not judge.meaning.stem]
        beside = [judge for judge in named or unnamed if judge.index == column.index + 1]
        if named:
            has_namesake = any(o.index != column.index for judge in named for o in self._owners(judge))
            return self._one_of(beside or named, key) if has_namesake else named
        if role != "sss":
            return beside * (len(unnamed) > 1)
        return beside or self._flag_of_row(unnamed, key)

    def _flag_of_row(self, unnamed: list[TextColumn], key: str) -> list[TextColumn]:
        """Choose among unnamed flags. One that stands after another quantity, such as fCO2, may judge that."""
        before = {judge.index: TextColumn(self.table, max(judge.index - 1, 0)) for judge in unnamed}
        if len(unnamed) != 1:
            return self._one_of(
                [judge for judge in unnamed if not _has_other_subject(before[judge.index])], key
            )
        [judge], [other] = unnamed, before.values()
        if "co2" in other.header.lower():
            return []
        if self.table.is_survey and _has_other_subject(other) and _is_telling(judge):
            self.log.warn(
                f"The flags '{judge.header}' were applied to the salinity, but may judge only "
                f"'{other.header}'. {_CHOOSE}"
            )
        return unnamed

    def _one_of(self, judges: list[TextColumn], key: str) -> list[TextColumn]:
        if not judges or (len(judges) > 1 and not key):
            return []
        complaint = f"could both be the flags. Choose one, as in `variables: {{{key}: NAME}}`"
        return [self.table.only([judge.index for judge in judges], complaint)]

    def _owners(self, judge: TextColumn) -> list[TextColumn]:
        """Find the columns that a flag is named after: to the letter, or else but for their units."""
        values = [column for column in self.table.columns if not column.meaning.is_flag]
        own = judge.meaning
        return [column for column in values if column.meaning.stem == own.stem] or [
            column
            for column in values
            if (column.meaning.core, column.meaning.is_adjusted) == (own.core, own.is_adjusted)
        ]

    def _may_judge(self, judge: TextColumn, salinity: TextColumn) -> bool:
        stem = judge.meaning.stem
        if not judge.meaning.is_flag:
            own = f"({re.escape(salinity.meaning.stem)}|sal|sss)"
            is_named_so = re.fullmatch(rf"{own}?{_VERDICT}|{own}(q|f|status|code)", stem)
            return bool(is_named_so) and not judge.meaning.role and not judge.matches(r"\d[.,]\d*[1-9]").any()
        if stem.endswith("tests") and any(other.meaning.stem == stem[:-5] for other in self.columns):
            return False  # IOOS joins the results of the tests, which its roll-up sums up
        if not stem:  # where each column has its own, an unnamed flag belongs to the one before it
            follows_value = judge.index > 0 and not self.table.meanings[judge.index - 1].is_flag
            return sum(not other.meaning.stem for other in self.columns) == 1 or not follows_value
        if judge.meaning.role == "sss" or re.search("sal|sss", stem):
            return not self._owners(judge) and not self._starts_another_name(stem, salinity)
        is_of_other = (
            judge.meaning.role or _has_other_subject(judge) or re.search("comment|note|remark", stem)
        )
        return not is_of_other and not self._starts_another_name(stem, salinity)

    def _starts_another_name(self, stem: str, salinity: TextColumn) -> bool:
        others = (
            c.meaning for c in self.table.columns if c.index != salinity.index and not c.meaning.is_flag
        )
        return any(len(m.stem) > 1 and (m.stem.startswith(stem) or m.stem in stem) for m in others)

    def _stated_scale(self, judge: TextColumn) -> FlagScale | None:
        if self.dataset.good_flags:
            return FlagScale("", self.dataset.good_flags)
        return _named_scale(judge) or self.scale

    def _evident_scale(self, judge: TextColumn, measured: np.ndarray) -> FlagScale:
        good = _evident_flags(judge, measured)
        if good == flags.GOOD and self.table.is_survey and judge.matches(r"^0+([.,]0*)?$")[measured].any():
            self.log.warn(
                f"The file does not say what the flags of '{judge.header}' mean. 1 and 2 were kept, and 0 was "
                "dropped as unchecked, but on some scales 0 is the good flag. Set `good_flags`."
            )
        return FlagScale("", good, flags.OCEANSITES.estimated)

    def _warn_of_unchecked(self, judge: TextColumn, scale: FlagScale, measured: np.ndarray) -> None:
        if self.table.is_survey and scale.unchecked and measured.any():
            found = judge.text()[measured]
            if not flags.is_among(found, scale.good).any() and flags.is_among(found, scale.unchecked).any():
                self.log.warn(
                    f"By '{judge.header}', on the {scale.name} scale, a file's salinity was never checked, so "
                    f"it was dropped. To keep it, set `good_flags: [{', '.join(scale.good + scale.unchecked)}]`."
                )

    def _passes_tests(self, salinity: TextColumn) -> np.ndarray:
        """Apply single QARTOD tests of the salinity, and what the dialect says makes a row bad."""
        good = np.ones(len(self.table.rows), dtype=bool)
        for judge in self.log.unused():
            if "qartod" in words_of(judge.header) and judge.meaning.stem.startswith(salinity.meaning.stem):
                self.log.assign(Role.FLAGS, judge, f"salinity: drops {', '.join(_FAILED_TEST)}")
                good &= ~flags.is_among(judge.text(), _FAILED_TEST)
        dialect = self.table.layout.dialect
        for index, pattern in () if salinity.index in dialect.spared else dialect.rejects.items():
            judge = TextColumn(self.table, index)
            self.log.add(Assignment(Role.FLAGS, judge.header, Evidence.STANDARD, detail="drops bad rows"))
            good &= ~judge.matches(pattern)
        return good

    def _good_coordinate(self, judges: list[TextColumn], subject: str) -> np.ndarray:
        good = np.ones(len(self.table.rows), dtype=bool)
        for judge in filter(_is_written, judges):
            scale = _named_scale(judge) or self.scale or flags.OCEANSITES
            accepted = tuple(dict.fromkeys((*scale.good, *scale.estimated, flags.NOMINAL)))
            good &= self._passes(judge, _good_or_unchecked(judge, accepted, scale), subject) | judge.matches(
                NOTHING
            )
        return good

    def _passes(self, judge: TextColumn, accepted: tuple[str, ...], subject: str) -> np.ndarray:
        self.log.assign(Role.FLAGS, judge, flags.keeps(subject, accepted))
        texts, codes = distinct_of(judge.cells)
        passes: np.ndarray = flags.is_among(np.array(texts, dtype=object), accepted)[codes]
        return passes


def _named_scale(judge: TextColumn) -> FlagScale | None:
    """Find the standard that a flag's header names, or else the legend in its header or above the table."""
    odv = re.match(r"Q[VF]:(WOCE|[^:]*)", judge.header)
    return flags.named_scale(odv[1] if odv else judge.header) or judge.decide(
        "legend", lambda: _legend(judge)
    )


def _legend(judge: TextColumn) -> FlagScale | None:
    """Read a legend such as "1 = good, 2 = suspect", on a line that names this flag or speaks of all flags."""
    name = re.escape(without_unit(judge.header).strip())
    about = re.compile(rf"(?i)(?<!\w){name}(?!\w)|^\W*((quality|qc) )?(flags?|codes?) *[:=]")
    lines = [judge.label, *filter(about.search, judge.table.layout.preamble.splitlines())]
    return next(filter(None, map(described_scale, lines)), None)


def _evident_flags(judge: TextColumn, measured: np.ndarray) -> tuple[str, ...]:
    return judge.decide("good flags", lambda: flags.evident_scale(judge.text()[measured]))


def _good_or_unchecked(judge: TextColumn, accepted: tuple[str, ...], scale: FlagScale) -> tuple[str, ...]:
    """Accept unchecked values too where a file has no good one, for what only accompanies the salinity."""
    has_good = judge.decide("has good flags", lambda: flags.is_among(judge.text(), accepted).any())
    return accepted if has_good else (*accepted, *(scale.unchecked or (flags.UNCHECKED,)))


def _is_written(judge: TextColumn) -> bool:
    return judge.decide("is written", lambda: not judge.matches(_NEVER_WRITTEN).all())


def _is_telling(judge: TextColumn) -> bool:
    """Tell whether applying a flag could drop anything: it varies, or is one that is bad on most scales."""
    found = {
        flags.spelled(text) for text in distinct_of(judge.cells)[0] if not re.match(_NEVER_WRITTEN, text)
    }
    return len(found) > 1 or bool(found & {"3", "4", "8", "BAD"})


def _has_other_subject(column: TextColumn) -> bool:
    return bool(_OTHER_SUBJECT.search(" ".join(words_of(column.header))))
