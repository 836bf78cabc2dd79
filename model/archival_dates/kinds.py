"""What a date is of, and so whether it gives a unit its years."""

from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache
from typing import TypeVar

from fondsgraph.model.archival_dates.tokens import kinds_of, tokens_in

_Dated = TypeVar("_Dated")


class Kind(IntEnum):
    """A date gives the years only if there is none of an earlier kind, and OTHER never does."""

    MADE = 0
    BULK = 1
    ISSUED = 2
    OTHER = 3


_BY_TOKEN = {"N": Kind.OTHER, "K": Kind.BULK, "E": Kind.MADE, "G": Kind.ISSUED}
# These say how a date is written, and leave it one of the records.
_OF_FORM = {"", "inclusive", "single", "range", "span", "libre"}


def kind_in(token_kinds: str) -> Kind | None:
    """The kind that some tokens name, if any."""
    return next((kind for token, kind in _BY_TOKEN.items() if token in token_kinds), None)


@lru_cache(maxsize=256)
def kind_of(date_of: str, *labels: str) -> Kind:
    """By what a date is said to be of, such as `creation`, and by labels such as `Bulk dates`.

    A date of something unknown is of another kind. A label that we do not know changes nothing.
    """
    return max([_named(date_of, Kind.OTHER), *(_named(label, Kind.MADE) for label in labels)])


def _named(name: str, unknown: Kind) -> Kind:
    if name.lower() in _OF_FORM:
        return Kind.MADE
    kind = kind_in(kinds_of(tokens_in(name.replace("_", " "))))
    return unknown if kind is None else kind


def foremost(dates: Iterable[tuple[Kind, _Dated]]) -> tuple[Kind, list[_Dated]]:
    """The earliest kind among some dates, and those of that kind."""
    dates = list(dates)
    first = min([kind for kind, _ in dates], default=Kind.MADE)
    return first, [date for kind, date in dates if kind is first]
