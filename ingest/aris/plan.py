"""The archivist's decisions."""

import re
from dataclasses import dataclass, field

from fondsgraph.ingest.tables.cells import tidy
from fondsgraph.schemas.aris import Level

_DASH = re.compile(r"\s*[-–—]\s*")


def title_key(title: str) -> str:
    """Equal for titles that differ only in case, spacing, kind of dash or a final full stop."""
    return _DASH.sub("-", tidy(title).casefold()).rstrip(" .,;") or title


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
