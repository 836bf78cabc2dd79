"""A sentence for a steward that is put into the reader's language when it is shown."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from fondsgraph.model.translations import translate

_NAMED = 5


@dataclass(frozen=True, slots=True)
class Note:
    """An English sentence that is marked for translation, and the values for its gaps."""

    template: str
    values: "Mapping[str, str | int | Note]" = field(default_factory=dict)

    def text(self, lang: str) -> str:
        """The sentence in a language."""
        values = {
            gap: value.text(lang) if isinstance(value, Note) else value
            for gap, value in self.values.items()
        }
        return translate(self.template, lang) % values

    def __str__(self) -> str:
        return self.text("en")


def joined(first: Note, second: Note) -> Note:
    """Two sentences as one note."""
    return Note("%(first)s %(second)s", {"first": first, "second": second})


def some_of(names: Iterable[str], quoted: bool = False) -> str:
    """The first few names, and how many more there are."""
    distinct = list(dict.fromkeys(names))
    shown = ", ".join(f"“{name}”" if quoted else name for name in distinct[:_NAMED])
    return f"{shown} (+{len(distinct) - _NAMED})" if len(distinct) > _NAMED else shown
