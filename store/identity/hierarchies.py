"""Compares top records that have a hierarchy below them: fonds, cases and lists."""

from functools import cache

from fondsgraph.ontology import vocabulary as v
from fondsgraph.store.identity import register
from fondsgraph.store.identity.descriptions import CANDIDATES, Holdings, RevisionRecords
from fondsgraph.store.identity.evidence import Matches, Record, alike, digest, titled_alike
from fondsgraph.store.identity.likeness import (
    DROPS,
    OTHER_CONTENT,
    OTHER_HOLDER,
    OTHER_KEY,
    OTHER_TITLE,
    Identities,
    Likeness,
    Verdict,
    differ,
    doubt_about,
    is_foreign,
    issuers,
    mostly_contradict,
    top_of,
)
from fondsgraph.store.identity.matches import match
from fondsgraph.store.identity.register import Top

_NO_TITLE = digest("")
_STUB = 5


def compare_hierarchies(
    holdings: Holdings,
    new: RevisionRecords,
    named: RevisionRecords | None,
    stated: Identities,
) -> list[Likeness]:
    """Compare each top record of a file with each stored top record that it might be."""
    beside = [*([named] if named else []), *holdings.from_place_of(new)]
    few = [old for old in beside if len(old.listed.tops) * len(new.listed.tops) <= 4 * CANDIDATES]
    nearby = [register.find(holdings.db, path) for old in few for path in old.top_by_path]
    found = []
    for top in new.listed.tops:
        word = stated.get(new.listed.paths[top.at])
        rows = [*holdings.with_key(new, top), *holdings.with_title(new, top)]
        rows += filter(None, [*nearby, register.find(holdings.db, word or "")])
        for old, its_top in holdings.described(new, rows):
            is_stated = old.listed.paths[its_top.at] == word
            if is_stated or _could_be(old, its_top, new, top):
                pair = _Hierarchies(
                    holdings, old, old.records[its_top.at], new, new.records[top.at]
                )
                found.append(pair.on_stated_word(stated, named) if is_stated else pair.likeness())
    return found


def _could_be(old: RevisionRecords, stored: Top, new: RevisionRecords, incoming: Top) -> bool:
    """A quick test on the record lists alone, before any triples are parsed."""
    if is_foreign(stored, incoming):
        return False
    title = new.listed.entries[incoming.at].title
    if stored.key == incoming.key or old.shares_location(new):
        return True
    return title == old.listed.entries[stored.at].title and (
        title != _NO_TITLE or old.has_name_of(new)
    )


class _Hierarchies:
    """Compares an incoming hierarchy with a stored one."""

    def __init__(
        self,
        holdings: Holdings,
        old: RevisionRecords,
        stored: Record,
        new: RevisionRecords,
        incoming: Record,
    ) -> None:
        self._holdings, self._old, self._new = holdings, old, new
        self._stored, self._incoming = stored, incoming
        self._tops = top_of(stored), top_of(incoming)
        self._before, self._after = stored.hierarchy(), incoming.hierarchy()
        self._same_title = stored.title == incoming.title
        self._like_title = titled_alike(stored, incoming)
        self._childless = not stored.children and not incoming.children
        self._matches: Matches = {}
        self._shared: Matches = {}

    def _match(self, given: Matches) -> None:
        seeds = {self._incoming: self._stored} | given
        matches = match(self._before, self._after, self._new.format.identity, seeds)
        self._matches = dict(matches)
        del matches[self._incoming]
        # Two documents may use the same keys by chance, or because one began as the other's copy.
        has_keys = self._new.format.identity.unique_keys
        self._shared = {
            record: old
            for record, old in matches.items()
            if record in given
            or titled_alike(old, record)
            or old.texts & record.texts
            or (not has_keys and (self._like_title or old.facts == record.facts))
        }

    def _as(self, verdict: Verdict, template: str = "", **numbers: int) -> Likeness:
        doubt = doubt_about(template, self._old, self._stored, **numbers) if template else None
        return Likeness(
            verdict,
            self._old,
            self._stored,
            self._incoming,
            doubt,
            len(self._shared),
            self._matches,
        )

    def on_stated_word(self, stated: Identities, named: RevisionRecords | None) -> Likeness:
        """The verdict where a workbook or form names the stored record.

        A workbook may have been reused for another fonds, so its claim is checked.
        """
        before = {record.path: record for record in self._before[1:]}
        given = {r: before[path] for r in self._after[1:] if (path := stated.get(r.path)) in before}
        self._match(given)
        kept = any(old.title == record.title for record, old in self._shared.items())
        if named is None and not (self._like_title or kept or self._childless):
            return self._as(Verdict.DOUBTFUL, OTHER_TITLE)
        return (None if named else self._if_it_drops_most()) or self._as(Verdict.SAME)

    def likeness(self) -> Likeness:
        """The verdict by the evidence alone."""
        stored, incoming = self._tops
        if differ(stored.language, incoming.language) and differ(
            _language(stored.language), _language(incoming.language)
        ):
            return self._as(Verdict.RESEMBLES if stored.key == incoming.key else Verdict.DIFFERENT)
        self._match({})
        names = issuers(stored, incoming)
        if differ(*names) and mostly_contradict((was, r) for r, was in self._matches.items()):
            return self._from_another_issuer(alike(*names))
        if stored.key != incoming.key:
            return self._under_another_key()
        # With the same holder's code, a different name means that the holder was renamed.
        is_renamed = alike(*names) or (stored.holder and incoming.holder)
        if not self._like_title or (differ(*names) and not is_renamed):
            return self._under_another_title()
        return self._under_its_title()

    def _from_another_issuer(self, is_named_alike: bool) -> Likeness:
        """The verdict where the holder's or publisher's name differs and the units contradict."""
        stored, incoming = self._tops
        is_near = is_named_alike or self._old.shares_location(self._new)
        if not (is_near or (stored.holder and incoming.holder)):
            return self._as(Verdict.DIFFERENT)
        if stored.key != incoming.key:
            return self._as(Verdict.RESEMBLES if self._like_title else Verdict.DIFFERENT)
        return self._as(Verdict.DOUBTFUL, OTHER_HOLDER if self._like_title else OTHER_TITLE)

    @property
    def _agreeing(self) -> list[Record]:
        """The shared records that also have their predecessors' years or facts."""
        pairs = self._shared.items()
        return [new for new, old in pairs if old.clue == new.clue or old.facts == new.facts]

    def _under_another_key(self) -> Likeness:
        old, new, stored, incoming = self._old, self._new, self._stored, self._incoming
        if self._childless:
            borne_out = self._same_title and stored.facts == incoming.facts
        else:
            borne_out = 2 * len(self._agreeing) > len(self._before) - 1
        is_common = bool(self._shared) and self._holdings.is_common([*self._shared])
        if not borne_out or (is_common and not old.shares_location(new)):
            same_heading = self._same_title and (stored.title or stored.facts == incoming.facts)
            has_a_sign = same_heading or (self._shared and not is_common)
            is_near = has_a_sign and old.shares_location(new)
            return self._as(Verdict.RESEMBLES if is_near else Verdict.DIFFERENT)
        if not self._like_title:
            return self._as(Verdict.DIFFERENT if is_common else Verdict.RESEMBLES)
        only_the_key = (
            self._same_title
            and len(self._before) == len(self._after) == len(self._shared) + 1
            and all(r.facts == was.facts for r, was in [(incoming, stored), *self._shared.items()])
        )
        if old.has_name_of(new) and (only_the_key or old.has_violations):
            return self._as(Verdict.SAME)
        if self._childless or not stored.title or stored.years != incoming.years:
            is_near = bool(stored.title) or old.shares_location(new)
            return self._as(Verdict.RESEMBLES if is_near else Verdict.DIFFERENT)
        return self._as(Verdict.DOUBTFUL, OTHER_KEY)

    def _under_another_title(self) -> Likeness:
        old, new, stored, incoming = self._old, self._new, self._stored, self._incoming
        unique_keys = new.format.identity.unique_keys
        different = self._as(Verdict.RESEMBLES if unique_keys else Verdict.DIFFERENT)
        doubtful = self._as(Verdict.DOUBTFUL, OTHER_HOLDER if self._like_title else OTHER_TITLE)
        if telling := {*map(v.term, new.format.identity.telling)}:
            if any(predicate in telling for predicate, _ in stored.facts & incoming.facts):
                return self._as(Verdict.SAME)
            if self._tops[1].holder or old.shares_location(new):
                return doubtful
        if self._childless:
            if stored.facts != incoming.facts or self._like_title:
                return doubtful if self._like_title and old.shares_location(new) else different
            if stored.texts:
                return self._as(Verdict.SAME)
            return doubtful if old.has_name_of(new) else self._as(Verdict.RESEMBLES)
        agreeing, lower = len(self._agreeing), len(self._before) - 1
        if 2 * len(self._shared) <= min(lower, len(self._after) - 1):
            return different
        has_common_key = self._holdings.is_common_key(new, self._tops[1])
        if self._holdings.is_common([*self._shared]):
            if has_common_key and not old.shares_location(new):
                return self._as(Verdict.DIFFERENT)
            if has_common_key or not old.has_name_of(new):
                return doubtful
        # If the titles are alike, it is the holder's name that differs, and a few units may agree
        # by chance.
        is_thin = self._like_title or not self._tops[1].key
        # Units with only a title may come from a filing plan that two holders share.
        telling_units = sum(bool(r.own_facts) or not self._like_title for r in self._agreeing)
        if 2 * agreeing <= lower or (
            is_thin and telling_units < 5 and not old.shares_location(new)
        ):
            return self._if_it_drops_most() or doubtful
        return self._as(Verdict.SAME)

    def _under_its_title(self) -> Likeness:
        old, new = self._old, self._new
        both_have_units = bool(self._stored.children and self._incoming.children)
        if not self._same_title and not old.shares_location(new):
            if both_have_units and not self._shared:
                return self._as(Verdict.RESEMBLES)
            if self._holdings.is_common_key(new, self._tops[1]) and (
                not self._shared or self._holdings.is_common([*self._shared])
            ):
                return self._as(Verdict.DOUBTFUL, OTHER_TITLE)
        if self._fills_in_a_stub():
            return self._as(Verdict.SAME)
        if dropping := self._if_it_drops_most():
            return dropping
        if both_have_units and not (
            self._shared or (self._stored.title and old.shares_location(new))
        ):
            return self._as(Verdict.DOUBTFUL, OTHER_CONTENT)
        return self._as(Verdict.SAME)

    def _fills_in_a_stub(self) -> bool:
        """Whether a full finding aid replaces the few placeholder units of an unprocessed fonds."""
        return (
            len(self._before) <= _STUB
            and len(self._after) > 2 * len(self._before)
            and self._same_title
            and self._old.has_name_of(self._new)
            and bool(self._stored.texts & self._incoming.texts)
        )

    def _if_it_drops_most(self) -> Likeness | None:
        kept = set(self._shared.values())
        elsewhere = self._new.titles - {record.title for record in self._after}
        lacking = sum(r not in kept and r.title not in elsewhere for r in self._before[1:])
        if 2 * lacking <= len(self._before):
            return None
        return self._as(Verdict.DOUBTFUL, DROPS, lacking=lacking, all=len(self._before))


@cache
def _language(code: str) -> str:
    from babel.core import get_global  # slow to load, and only two stated languages need it

    return str(get_global("language_aliases").get(code, code)).split("_")[0].split("-")[0]
