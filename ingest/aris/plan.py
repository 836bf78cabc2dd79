"""The archivist's decisions, and the TOML file that holds them.

A key that the reader does not know is an error, so that no typo goes unseen.
"""

import re
import tomllib
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

from fondsgraph.ingest.aris.rows import boxes_in, fonds_number, level_named
from fondsgraph.ingest.tables.cells import tidy
from fondsgraph.ingest.text.charsets import decode_plain
from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.schemas.aris import ARCHIVE_CODE, UNSAFE_START, Level

_DASH = re.compile(r"\s*[-–—]\s*")

T = TypeVar("T")
_KINDS = {
    str: N_("%(key)s must be text in quotation marks"),
    bool: N_("%(key)s must be true or false"),
    int: N_("%(key)s must be a whole number"),
    list: N_("%(key)s must be a list in square brackets"),
    dict: N_("%(key)s must be a table"),
}
_NO_TOML = N_("not valid TOML: %(cause)s")
_NO_TEXT = N_("cannot be read as text. Save it as UTF-8.")
_UNKNOWN = N_("%(key)s is unknown. The keys here are: %(known)s")
_NO_CODE = N_("archive must be a code such as SI_PAK, and is “%(value)s”")
_NO_FONDS = N_("%(key)s must be named by a fonds number, and only once")
_NO_LEVEL = N_("%(key)s must be one of: %(known)s")
_UNSAFE = N_(
    "%(key)s starts with %(value)s, which a spreadsheet would not take as text. "
    "Start it with a word."
)
_MISSING = N_("%(key)s is missing")
_TOO_HIGH = N_("%(key)s cannot be %(value)s within a series")


@dataclass(frozen=True, slots=True)
class Abbreviation:
    """What an abbreviation stands for, in the two cases that titles mostly need."""

    nominative: str
    genitive: str


USUAL_ABBREVIATIONS = {
    "k. o.": Abbreviation("katastrska občina", "katastrske občine"),
    "OŠ": Abbreviation("Osnovna šola", "Osnovne šole"),
    "SO": Abbreviation("Skupščina občine", "Skupščine občine"),
    "OLO": Abbreviation("Okrajni ljudski odbor", "Okrajnega ljudskega odbora"),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class SeriesRule:
    """A series, and the rows that go into it: those that meet every condition that is given.

    The conditions are `from_series`, `titles`, `boxes` and `rows`.
    """

    title: str
    from_series: tuple[str, ...] = ()
    titles: tuple[str, ...] = ()
    boxes: tuple[str, ...] = ()
    rows: tuple[int, ...] = ()
    subseries: str = ""
    file: str = ""
    level: Level | None = None
    school_years: bool | None = None

    @property
    def picks_rows(self) -> bool:
        """Whether it takes single rows, and not whole series."""
        return bool(self.titles or self.boxes or self.rows)

    @property
    def decides_nothing(self) -> bool:
        """Whether it only restates a series of the table, as a draft does."""
        return self == SeriesRule(title=self.title, from_series=(self.title,))


@dataclass(frozen=True, slots=True, kw_only=True)
class FondsPlan:
    """`titles` are final titles by signature or by ARIS title, and `renamed` is old to new."""

    title: str = ""
    creator_genitive: str = ""
    school_years: bool = False
    series: tuple[SeriesRule, ...] = ()
    titles: dict[str, str] = field(default_factory=dict)
    renamed: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    """The decisions for a whole table. With none made, the defaults give a sound description."""

    archive: str = "SI_PAK"
    creator_genitive: str = ""
    genitives: dict[str, str] = field(default_factory=dict)
    abbreviations: dict[str, Abbreviation] = field(default_factory=USUAL_ABBREVIATIONS.copy)
    levels: dict[str, Level] = field(default_factory=dict)
    fonds: dict[str, FondsPlan] = field(default_factory=dict)

    def of_fonds(self, number: str) -> FondsPlan:
        """The decisions for one fonds."""
        return self.fonds.get(number) or FondsPlan()


def title_key(title: str) -> str:
    """Equal for titles that differ only in case, spacing, kind of dash or a final full stop."""
    return _DASH.sub("-", tidy(title).casefold()).rstrip(" .,;") or title


def read_plan(source: Source) -> Plan:
    """The plan in a file. Raises InputError, which names the key at fault."""
    try:
        return _plan(tomllib.loads(plan_text(source)))
    except tomllib.TOMLDecodeError as error:
        raise InputError(source.name, Note(_NO_TOML, {"cause": str(error)})) from error
    except _MistakeError as error:
        raise InputError(source.name, error.note) from error


class _MistakeError(Exception):
    """Something wrong in a plan whose file is not known at that point."""

    def __init__(self, template: str, **values: str) -> None:
        self.note = Note(template, values)


def plan_text(source: Source) -> str:
    """Notepad may have saved it in any of the encodings that tables come in. Raises InputError."""
    try:
        return decode_plain(source, None)[0]
    except InputError as error:
        raise InputError(source.name, Note(_NO_TEXT)) from error


def _checked(value: object, kind: type[T], where: str) -> T:
    if not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
        raise _MistakeError(_KINDS[kind], key=where)
    return value


class _Section:
    """One TOML table, whose keys are the fields of a dataclass."""

    def __init__(self, value: object, model: type[Any], where: str) -> None:
        self._values: dict[str, object] = _checked(value, dict, where)
        self.where = f"{where}." if where else ""
        known = [field.name for field in fields(model)]
        for key in self._values:
            if key not in known:
                raise _MistakeError(_UNKNOWN, key=self.where + key, known=", ".join(known))

    def has(self, key: str) -> bool:
        return key in self._values

    def get(self, key: str, kind: type[T]) -> T:
        return _checked(self._values.get(key, kind()), kind, self.where + key)

    def text(self, key: str) -> str:
        return tidy(self.get(key, str))

    def items(self, key: str, kind: type[T]) -> list[T]:
        return [
            _checked(item, kind, f"{self.where}{key}[{number}]")
            for number, item in enumerate(self.get(key, list), 1)
        ]

    def texts_by_name(self, key: str) -> dict[str, str]:
        """Without the entries that are still empty."""
        texts = {
            tidy(name): tidy(_checked(text, str, f'{self.where}{key}."{name}"'))
            for name, text in self.get(key, dict).items()
        }
        return {name: text for name, text in texts.items() if text}


def _plan(values: object) -> Plan:
    top = _Section(values, Plan, "")
    archive = top.text("archive") or Plan().archive
    if not re.fullmatch(ARCHIVE_CODE, archive):
        raise _MistakeError(_NO_CODE, value=archive)
    by_fonds: dict[str, FondsPlan] = {}
    for name, section in top.get("fonds", dict).items():
        number = fonds_number(name)
        if number is None or number in by_fonds:
            raise _MistakeError(_NO_FONDS, key=f"fonds.{name}")
        by_fonds[number] = _fonds(_Section(section, FondsPlan, f"fonds.{name}"))
    return Plan(
        archive=archive,
        creator_genitive=top.text("creator_genitive"),
        genitives=top.texts_by_name("genitives"),
        abbreviations=_abbreviations(top),
        levels={
            word: _level(name, f'levels."{word}"')
            for word, name in top.texts_by_name("levels").items()
        },
        fonds=by_fonds,
    )


def _abbreviations(top: _Section) -> dict[str, Abbreviation]:
    found = dict(USUAL_ABBREVIATIONS)
    for short, value in top.get("abbreviations", dict).items():
        if isinstance(value, str):
            nominative = genitive = tidy(value)
        else:
            forms = _Section(value, Abbreviation, f'abbreviations."{short}"')
            nominative, genitive = forms.text("nominative"), forms.text("genitive")
        if tidy(short) and (nominative or genitive):
            found[tidy(short)] = Abbreviation(nominative, genitive)
    return found


def _level(name: str, where: str) -> Level:
    level = level_named(name)
    if level is None:
        raise _MistakeError(_NO_LEVEL, key=where, known=", ".join(Level))
    return level


def _fonds(section: _Section) -> FondsPlan:
    titles = section.texts_by_name("titles")
    for name, title in titles.items():
        if UNSAFE_START.match(title):
            raise _MistakeError(_UNSAFE, key=f'{section.where}titles."{name}"', value=title[0])
    return FondsPlan(
        title=section.text("title"),
        creator_genitive=section.text("creator_genitive"),
        school_years=section.get("school_years", bool),
        series=tuple(
            _series(_Section(rule, SeriesRule, f"{section.where}series[{number}]"))
            for number, rule in enumerate(section.items("series", dict), 1)
        ),
        titles=titles,
        renamed=section.texts_by_name("renamed"),
    )


def _series(section: _Section) -> SeriesRule:
    if not section.text("title"):
        raise _MistakeError(_MISSING, key=f"{section.where}title")
    level = _level(section.text("level"), f"{section.where}level") if section.has("level") else None
    if level is Level.FONDS:
        raise _MistakeError(_TOO_HIGH, key=f"{section.where}level", value=level)
    return SeriesRule(
        title=section.text("title"),
        from_series=tuple(map(tidy, section.items("from_series", str))),
        titles=tuple(map(tidy, section.items("titles", str))),
        boxes=tuple(box for given in section.get("boxes", list) for box in boxes_in(str(given))),
        rows=tuple(section.items("rows", int)),
        subseries=section.text("subseries"),
        file=section.text("file"),
        level=level,
        school_years=section.get("school_years", bool) if section.has("school_years") else None,
    )
