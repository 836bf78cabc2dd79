"""Decides whether two records are copies or translations of each other, and share a holder."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from fondsgraph.model.terms import ResourcePath
from fondsgraph.store.identity.likeness import differ, is_foreign
from fondsgraph.store.privacy.copies.alignment import Alignment
from fondsgraph.store.privacy.copies.versions import Version
from fondsgraph.store.privacy.counterparts import Pairing


def _shares_most(ours: Collection[object], theirs: Collection[object]) -> bool:
    """Whether over half of the shorter list is in the other."""
    return 2 * (Counter(ours) & Counter(theirs)).total() > min(len(ours), len(theirs))


def may_be_same(ours: Version, at: int, theirs: Version, its_at: int) -> bool:
    """A quick test on the record lists alone, which saves parsing most candidates' triples."""
    top, its_top = ours.top_above(at), theirs.top_above(its_at)
    if top.is_unit != its_top.is_unit:
        return False
    entries = ours.listed.entries[at], theirs.listed.entries[its_at]
    below = ours.titles_below(at), theirs.titles_below(its_at)
    has_title = entries[0].title == entries[1].title
    if ours.description.format is not theirs.description.format:
        are_tops = at in ours.tops and its_at in theirs.tops
        is_as_long = are_tops and len(below[0]) == len(below[1]) > 0
        return _shares_most(*below) or is_as_long or (has_title and (are_tops or not all(below)))
    if top.language and its_top.language:
        return top.language != its_top.language
    is_elsewhere = is_foreign(top, its_top)
    return all(below) and not _shares_most(*below) and not is_elsewhere


class Comparison:
    """Two records that may be the same, with all that is below them."""

    def __init__(
        self,
        ours: Version,
        at: int,
        theirs: Version,
        its_at: int,
        known: Mapping[ResourcePath, ResourcePath],
        guessed: Mapping[ResourcePath, ResourcePath],
    ) -> None:
        self._versions = ours, theirs
        self._units = ours.units[at], theirs.units[its_at]
        self._tops = ours.top_above(at), theirs.top_above(its_at)
        self._are_tops = at in ours.tops and its_at in theirs.tops
        self._holders = ours.holder_of(at), theirs.holder_of(its_at)
        self._is_one_format = ours.description.format is theirs.description.format
        self._alignment = Alignment(*self._units, known, guessed)
        self._lower = [unit.below() for unit in self._units]

    def pairings(self, is_known: bool) -> list[Pairing]:
        """The pairings of the two hierarchies, or an empty list if they are not the same."""
        if not (is_known or self._is_same()):
            return []
        one, other = self._holders
        holders = (one.path, other.path) if one and other and self._is_foreign() else ()
        found = [*self._alignment.pairings(), *self._wrappers()]
        return [each._replace(holders=holders) for each in found]

    def _has_one_holder(self) -> bool:
        one, other = self._holders
        if self._is_one_format and all(top.holder for top in self._tops):
            return not is_foreign(*self._tops)
        return bool(one and other and (one.path == other.path or one.signs & other.signs))

    def _is_foreign(self) -> bool:
        """Whether the holders differ. Names cannot tell, since a translation may translate them."""
        if self._is_one_format and not is_foreign(*self._tops):
            return not (self._has_one_holder() or self._years_agree())
        return not self._has_one_holder()

    def _years_agree(self) -> bool:
        """Whether most dated units, and at least two, have a partner of the same year."""
        pairs = self._alignment.partners.items()
        agreeing = sum(bool(one.year) and one.year == other.year for one, other in pairs)
        dated = min(sum(bool(u.year) for u in (t, *t.below())) for t in self._units)
        return agreeing > 1 and 2 * agreeing > dated

    def _is_same(self) -> bool:
        one, other = self._units
        has_code = bool(one.code) and one.code == other.code
        has_year = bool(one.year) and one.year == other.year
        has_holder, is_at_odds = self._has_one_holder(), differ(one.code, other.code)
        titles, codes = (
            _shares_most(*([*filter(None, map(key, units))] for units in self._lower))
            for key in (lambda unit: unit.title, lambda unit: unit.code)
        )
        if self._is_one_format:
            if all(top.language for top in self._tops):
                has_key = has_code or self._tops[0].key == self._tops[1].key or not is_at_odds
                return has_key and (has_holder or codes or self._years_agree() or self._is_bare())
            return not is_at_odds and self._years_agree()
        if one.title != other.title:
            is_borne_out = titles or self._years_agree() or (codes and has_holder)
            return has_code and is_borne_out and (has_holder or titles)
        if not self._are_tops:
            is_dated = has_year and has_holder
            return has_code or (not is_at_odds and (titles or is_dated))
        if titles:
            return not (is_at_odds and one.has_other_year_than(other))
        if has_code or has_year:
            return not (is_at_odds or one.has_other_year_than(other)) and (has_holder or has_code)
        return has_holder and not (is_at_odds or one.has_other_year_than(other) or all(self._lower))

    def _is_bare(self) -> bool:
        """Whether either side names no holder, and both have the same number of units."""
        return not all(self._holders) and len(self._lower[0]) == len(self._lower[1])

    def _wrappers(self) -> Iterator[Pairing]:
        """Pair a record with the ancestors that its copy has only in order to contain it.

        A case exported as a finding aid sits under its fonds, which must be withheld with the case.
        """
        for side, unit in enumerate(self._units):
            above, names = [unit], self._versions[1 - side].shared_titles
            while (parent := above[-1].parent) and len(parent.children) == 1:
                if parent.title and parent.title not in names:
                    break
                above.append(parent)
            if paths := tuple(each.path for each in above[1:]):
                partner = (self._units[1 - side].path,)
                yield Pairing(partner, paths, True) if side else Pairing(paths, partner, True)
