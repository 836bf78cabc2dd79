"""What a store tells a steward of its decisions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from fondsgraph.model.translations import translate

_NAMED = 5


@dataclass(frozen=True, slots=True)
class Note:
    """An English sentence that is marked for translation, and the values for its gaps."""

    template: str
    values: Mapping[str, str | int] = field(default_factory=dict)

    def text(self, lang: str) -> str:
        """The sentence in a language."""
        return translate(self.template, lang) % self.values

    def __str__(self) -> str:
        return self.text("en")


def some_of(names: Iterable[str], quoted: bool = False) -> str:
    """The first few names, and how many more there are."""
    distinct = list(dict.fromkeys(names))
    shown = ", ".join(f"“{name}”" if quoted else name for name in distinct[:_NAMED])
    return f"{shown} (+{len(distinct) - _NAMED})" if len(distinct) > _NAMED else shown
