"""Tells which boxes a container's type and number mean, and where the numbers start again."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from fondsgraph.schemas.containers import BOX_WORDS, is_inner, kind_words

# These stand on a shelf, so each begins a place.
_OUTER = re.compile(f"{BOX_WORDS}|reels?|microfilms?|mapcase")
_IN_WORDS = re.compile(r"([^\W\d]+)\.? ([^\s,;:]+)(?:[,;:]? ([^\W\d]+)\.? (.+))?")
_BOX_AND_FOLDER = re.compile(r"(?:^|[,;] ?|(?<=\d)[-–](?=\d+/))([^/,;]+?) ?/ ?(\w*)")
_WITHOUT_SLASH = re.compile(r"(?:^|[,;] ?)(\w+) ?[-:.] ?(\w*)")
_RANGE = re.compile(r"(\D*)([1-9][0-9]{0,5}) ?[-–] ?(?:\1)?([1-9][0-9]{0,5})")
_LIST = re.compile(r" ?[,;&] ?| and ")
_LONGEST_RANGE = 200
_SEVERAL = 3


class Box(NamedTuple):
    """A box or the like, and the number of a folder in it if one is known."""

    kind: str
    number: str
    folder: str = ""


@lru_cache(maxsize=1024)
def is_outer(kind: str) -> bool:
    """Whether a type is that of a box, or begins with one as `box-folder` does."""
    return any(map(_OUTER.fullmatch, kind_words(kind)[:1]))


def kind_in(text: str) -> str:
    """The type of a container that has it in its text, as in `Box 5`. Else an empty string."""
    word = text.partition(" ")[0]
    return word if is_outer(word) or is_inner(word) else ""


def is_no_range(number: str) -> bool:
    """Whether a number looks like a range but does not rise, as `2-1` for a box of series 2."""
    found = _RANGE.fullmatch(number)
    return bool(found and int(found[2]) >= int(found[3]))


@lru_cache(maxsize=1024)
def boxes_meant(kind: str, number: str, has_ranges: bool) -> Sequence[Box]:
    """The boxes of `box-folder 3/35` or `box 3-5`. It is empty for a container that is one box."""
    if not kind and (said := _IN_WORDS.fullmatch(number)) and is_outer(said[1]):
        if said[3] and is_inner(said[3]):
            return [Box(said[1], said[2], said[4])]
        return [] if said[3] else boxes_meant(said[1], said[2], has_ranges)
    if len(kind_words(kind)) == 2 and is_outer(kind):
        outer = re.split(r"[\W_]", kind)[0]
        pairs = (_BOX_AND_FOLDER if "/" in number else _WITHOUT_SLASH).findall(number)
        if pairs or is_inner(kind_words(kind)[1]):
            return [Box(outer, *pair) for pair in pairs or [(number, "")]]
    pieces = _LIST.split(number)
    if not all(re.search(r"\d", piece) for piece in pieces):
        return []
    numbers = [each for piece in pieces for each in (_spread(piece) if has_ranges else [piece])]
    singular = re.sub("(?i)(?<=box)es$|(?<=reel)s$|(?<=carton)s$", "", kind)
    return [Box(singular, each) for each in numbers] if len(numbers) > 1 else []


def _spread(text: str) -> list[str]:
    found = _RANGE.fullmatch(text)
    if not found or not 0 < int(found[3]) - int(found[2]) <= _LONGEST_RANGE:
        return [text]
    return [f"{found[1]}{number}" for number in range(int(found[2]), int(found[3]) + 1)]


def runs_of(series: Sequence[Sequence[Box]]) -> list[int]:
    """For the boxes of one kind in each series, how often the numbers have started again by then.

    Series also share boxes. So they have their own only if each counts from 1 without going back,
    or if one has several of the same folders as those before it.
    """
    numbers = [[number for number, _ in groupby(box.number for box in each)] for each in series]
    each_counts = all(each == [*map(str, range(1, len(each) + 1))] for each in numbers)
    runs, run, taken = list[int](), 0, set[tuple[str, str]]()
    for at, boxes in enumerate(series):
        wanted = {(box.number, box.folder) for box in boxes if box.folder}
        both = taken & wanted
        if taken and wanted:
            is_much = len(both) >= _SEVERAL and 2 * len(both) > min(len(taken), len(wanted))
            starts_again = ("1", "1") in both and (each_counts or is_much)
        else:
            starts_again = each_counts and at > 0 and (run > 0 or len(numbers[at - 1]) > 1)
        if starts_again:
            run, taken = run + 1, set()
        taken |= wanted
        runs.append(run)
    return runs
