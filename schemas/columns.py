"""The columns that a mapping gives a table. The reader and the writer of workbooks share them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

from fondsgraph.ontology.code_lists import CodeList, code_list
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import format_named
from fondsgraph.schemas.mapping import Field, Group, Mapping
from fondsgraph.schemas.values import INTEGER, TEXT, Code, ValueType

LABEL_LANGUAGES = ("en", "hr")
# Like the labels of fields, these are part of the layout and not messages: the reader knows a
# workbook by them in either language, so a better translation must not change them.
HELP_SHEET = {"en": "Instructions", "hr": "Upute"}
LISTS_SHEET = {"en": "Code lists", "hr": "Šifrarnici"}
PART_WORD = {"en": "part", "hr": "dio"}

HOLDER_TERM = "fg:holderNumber"
LOCATION_TERM = "rico:hasOrHadLocation"
LEVEL_TERM = "fg:levelNumber"
NUMBER_TERM = "fg:unitNumber"
YEAR_TERMS = ("fg:startYear", "fg:endYear")
BLANK_IN_QUOTES = re.compile(r'("*)\s*\1')
"""A text that needs one more pair of quotation marks, to tell it from an empty cell."""

# What XML says by nesting and order. An export has these columns only where it needs them.
DEPTH = Field("DubinaStabla", "0..1", INTEGER, "", ("depth in the tree", "dubina u stablu"))
DOCUMENT = Field("SkupniDokument", "0..1", TEXT, "", ("shared document", "skupni dokument"))
ORDER = Field("RedUDokumentu", "0..1", INTEGER, "", ("order in the document", "red u dokumentu"))
# Only a store writes these. They tell which of its records a row is, and as of which revision.
REVISION = Field("PreuzetaRevizija", "0..1", TEXT, "", ("downloaded revision", "preuzeta revizija"))
IDENTITY = Field("TrajniKljuc", "0..1", TEXT, "", ("permanent key", "trajni ključ"))
# What the format itself cannot say: that a row is withheld, and what only staff may read of it.
WITHHELD = Field("Uskraceno", "0..1", TEXT, "", ("withheld", "uskraćeno"))
INTERNAL_NOTE = Field("InternaBiljeska", "0..1", TEXT, "", ("internal note", "interna bilješka"))

Path = tuple[Field, ...]
"""A field with a value, after the groups that lead to it from a row's unit or entity."""


def name_of(field: Field, lang: str | None = None) -> str:
    """A field's label, or with no language the format's own name."""
    return field.labels[LABEL_LANGUAGES.index(lang)] if lang else field.element or field.attribute


@dataclass(frozen=True, slots=True)
class Column:
    """`numbers` say which repeat of each step of the path it is. A long text has several parts."""

    path: Path
    numbers: tuple[int, ...]
    part: int = 1

    @classmethod
    def first(cls, *path: Field) -> "Column":
        """The column for the first value of a field."""
        return cls(path, (1,) * len(path))

    @property
    def type(self) -> ValueType:
        """The type of its values."""
        kind = self.path[-1].type
        assert not isinstance(kind, Group)
        return kind

    @property
    def codes(self) -> CodeList | None:
        """The list that its values come from."""
        if name := self.path[-1].recommended:
            return code_list(name)
        return self.type.codes if isinstance(self.type, Code) else None

    @property
    def is_first(self) -> bool:
        """Whether it is no repeat and no later part."""
        return max(*self.numbers, self.part) == 1

    @property
    def required(self) -> bool:
        """Whether every row must fill it."""
        return self.is_first and all(field.required for field in self.path)

    def heading(self, lang: str | None = None) -> str:
        """`Stvaratelj 2/UlogaId`, or in a language `Creator 2: role`."""
        steps = [
            name_of(field, lang) + (f" {number}" if number > 1 else "")
            for field, number in zip(self.path, self.numbers, strict=True)
        ]
        text = (": " if lang else "/").join(steps)
        part = f" ({PART_WORD[lang or 'hr']} {self.part})" if self.part > 1 else ""
        return text[0].upper() + text[1:] + part


@dataclass(frozen=True, eq=False)
class Layout:
    """One kind of sheet: a row for each element of one field of the root."""

    format: Format
    mapping: Mapping
    field: Field
    group: Group

    @cached_property
    def paths(self) -> list[Path]:
        """Its fields with values, in the format's order."""
        return list(_paths(self.group))

    @cached_property
    def nested(self) -> bool:
        """Whether its rows stand inside one another."""
        return any(field.type is self.group for field in self.group.fields)

    @property
    def arranging(self) -> tuple[Field, ...]:
        """The optional columns for where a row belongs, who sees it, and which record it is."""
        return (
            DEPTH if self.nested else ORDER,
            DOCUMENT,
            WITHHELD,
            INTERNAL_NOTE,
            REVISION,
            IDENTITY,
        )

    def examples(self, lang: str) -> list[dict[Column, str]]:
        """The invented rows that a template shows in one of the LABEL_LANGUAGES."""
        columns = {column.heading(): column for column in (Column.first(*p) for p in self.paths)}
        rows = self.format.workbook_examples if self is layouts(self.format.name)[0] else ()
        at = LABEL_LANGUAGES.index(lang)
        return [{columns[name]: texts[at] for name, texts in row.items()} for row in rows]

    def column_for(self, term: str) -> Column:
        """The column of one of the row's own fields."""
        return Column.first(next(field for field in self.group.fields if field.term == term))


def _paths(group: Group) -> Iterator[Path]:
    for field in group.fields:
        if not isinstance(field.type, Group):
            yield (field,)
        elif not field.type.key:
            yield from ((field, *inner) for inner in _paths(field.type))


@cache
def layouts(format_name: str) -> list[Layout]:
    """The kinds of sheet of one of the `workbook_formats`."""
    format_ = format_named(format_name)
    assert format_.mapping is not None
    return [
        Layout(format_, format_.mapping, field, field.type)
        for field in format_.mapping.root.fields
        if isinstance(field.type, Group)
    ]
