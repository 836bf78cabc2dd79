"""Says which of a provider's documents each delivered document is. It never doubts."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Generic, TypeVar

from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.documents.intake.arrivals import Arrival
from fondsgraph.store.identity import register
from fondsgraph.store.providers.outlines import Outline
from fondsgraph.store.providers.provided import Provided
from fondsgraph.store.providers.sources import Item

# This limit keeps a sync linear when thousands of documents have one key or one title.
_NAMESAKES = 50
_T = TypeVar("_T")
_Rank = tuple[float, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Delivered:
    """One document of an item that has been read."""

    item: Item
    arrival: Arrival
    outline: Outline

    def has_bytes_of(self, stored: Provided) -> bool:
        """Whether it is just what that document was last delivered as."""
        return (self.arrival.file.sha256, self.arrival.part) == (stored.sha256, stored.part)


class _Index(Generic[_T]):
    """Finds the documents whose outlines have a key or a title in common with another."""

    def __init__(self) -> None:
        self._by_sign: defaultdict[object, list[_T]] = defaultdict(list)

    def add(self, outline: Outline, document: _T) -> None:
        for sign in self._signs(outline):
            self._by_sign[sign].append(document)

    def near(self, outline: Outline) -> list[_T]:
        found = (islice(self._by_sign.get(sign, ()), _NAMESAKES) for sign in self._signs(outline))
        return [*dict.fromkeys(each for some in found for each in some)]

    def _signs(self, outline: Outline) -> list[object]:
        lowest = min(outline.sample, default=None)
        whole = [(outline.keys, outline.titles), (outline.keys, lowest)] if outline.first else []
        signs = (*whole, *sorted(outline.keys), *sorted(outline.titles))
        return [(outline.format, sign) for sign in signs]


class Assignment:
    """`documents` has the stored document that each delivered one is. Any other is new."""

    def __init__(self, db: Database, delivered: Sequence[Delivered]) -> None:
        self._delivered = delivered
        self.documents: dict[Delivered, Provided] = {}

        @cache
        def outline(stored: Provided) -> Outline:
            return Outline.of(stored.format, register.record_list(db, stored.revision))

        self._outline = outline

    @property
    def new(self) -> list[Delivered]:
        """Those that are no stored document so far."""
        return [each for each in self._delivered if each not in self.documents]

    def by_identifier(self, stored: Iterable[Provided]) -> None:
        """An item is the document that it was before. Its keys only tell several apart."""
        by_item: defaultdict[object, list[Provided]] = defaultdict(list)
        for each in stored:
            by_item[each.item, each.format].append(each)
        parts = Counter(each.item.name for each in self._delivered)
        pairs: list[tuple[_Rank, Delivered, Provided]] = []
        for new in self.new:
            earlier = by_item[new.item.name, new.outline.format]
            live = [old for old in earlier if not old.is_removed] or earlier
            if parts[new.item.name] == 1 == len(live):
                self.documents[new] = live[0]
            else:
                pairs += ((self._rank(new, o), new, o) for o in earlier if self._may_be(new, o))
        self._choose(pairs)

    def by_key(self, free: Collection[Provided], staying: Collection[Provided]) -> None:
        """Pair the rest with `free` documents: by key, or by content and file name without one."""
        taken = {*self.documents.values()}
        free = [each for each in free if each not in taken]
        if not (free and self.new):
            return
        stored_keys = cache(
            lambda: Counter(k for each in (*free, *staying) for k in self._outline(each).keys)
        )
        new_keys = Counter(key for each in self._delivered for key in each.outline.keys)

        def fits(new: Delivered, old: Provided) -> bool:
            was, now = self._outline(old), new.outline
            return self._may_be(new, old) or (
                now.shared_keys(was) > 0.5
                and not now.is_apart_from(was)
                and all(new_keys[key] == 1 == stored_keys()[key] for key in now.keys & was.keys)
            )

        self._choose(self._pairs(free, fits))

    def by_version(self, stored: Collection[Provided]) -> dict[Delivered, Provided]:
        """The documents of `stored` that new ones are versions of. Nothing is assigned yet."""
        if not (stored and self.new):
            return {}
        pairs = self._pairs(
            stored,
            lambda new, old: new.has_bytes_of(old) or new.outline.is_version_of(self._outline(old)),
        )
        return _best(pairs)

    def rivals(self, unchanged: Collection[Provided]) -> Iterator[list[Delivered | Provided]]:
        """Each group of files that are versions of one document.

        An unchanged file was not read, so its document stands for it.
        """
        new = self.new
        groups: dict[Delivered | Provided, list[Delivered | Provided]] = {}
        outlines: dict[Delivered | Provided, Outline] = {e: e.outline for e in self._delivered}
        outlines |= {each: self._outline(each) for each in (unchanged if new else ())}
        index = _Index[Delivered | Provided]()
        placed: list[Delivered | Provided] = [*self.documents, *unchanged]
        for version in placed if new else ():
            index.add(outlines[version], version)
        for each in new:
            ours = each.outline
            same = (
                other
                for other in index.near(ours)
                if ours.keys == outlines[other].keys
                and ours.is_version_of(outlines[other])
                and not (isinstance(other, Delivered) and other.item is each.item)
            )
            if first := next(same, None):
                groups.setdefault(first, [first]).append(each)
            else:
                index.add(ours, each)
        return iter(groups.values())

    def _pairs(
        self, stored: Iterable[Provided], fits: Callable[[Delivered, Provided], bool]
    ) -> list[tuple[_Rank, Delivered, Provided]]:
        index, exact = _Index[Provided](), defaultdict[object, list[Provided]](list)
        for old in stored:
            index.add(self._outline(old), old)
            exact[old.item].append(old)
            exact[old.sha256, old.part].append(old)
        return [
            (self._rank(new, old), new, old)
            for new in self.new
            for old in dict.fromkeys(
                (
                    *exact[new.item.name][:_NAMESAKES],
                    *exact[new.arrival.file.sha256, new.arrival.part][:_NAMESAKES],
                    *index.near(new.outline),
                )
            )
            if old.format == new.outline.format and fits(new, old)
        ]

    def _may_be(self, new: Delivered, old: Provided) -> bool:
        was, now = self._outline(old), new.outline
        has_key, has_name = now.shared_keys(was) > 0, new.item.name == old.item
        if new.has_bytes_of(old):
            return True
        if now.is_apart_from(was):
            return has_name and now.reads_like(was)
        if has_name:
            return has_key or not (now.keys or was.keys) or now.reads_like(was)
        if has_key:
            return now.has_titles_of(was) or now.shared_units(was) > 0.5
        has_no_keys = not (now.keys or was.keys)
        return now.has_titles_of(was) and (has_no_keys or now.shared_units(was) > 0.5)

    def _rank(self, new: Delivered, old: Provided) -> _Rank:
        was, now = self._outline(old), new.outline
        has_name = new.item.name == old.item
        return (
            new.has_bytes_of(old) and not old.is_removed,
            now.shared_keys(was) > 0.5,
            now.reads_like(was),
            now.has_titles_of(was),
            now.shared_keys(was) > 0,
            has_name,
            not old.is_removed,
            now.shared_keys(was),
            now.shared_units(was),
            new.arrival.part == old.part,
        )

    def _choose(self, pairs: Iterable[tuple[_Rank, Delivered, Provided]]) -> None:
        self.documents |= _best(pairs)


def _best(pairs: Iterable[tuple[_Rank, Delivered, Provided]]) -> dict[Delivered, Provided]:
    """The pairs of the highest rank, using each side at most once."""
    chosen, taken = dict[Delivered, Provided](), set[Provided]()
    for _, new, old in sorted(pairs, key=lambda pair: pair[0], reverse=True):
        if new not in chosen and old not in taken:
            chosen[new] = old
            taken.add(old)
    return chosen
