"""What a matching shows of a correction: which records moved, and which were merged."""

from collections import Counter
from collections.abc import Iterable, Mapping

from fondsgraph.store.identity.evidence import Matches, Record
from fondsgraph.store.identity.matches import longest_in_order

# Among more siblings, the search for the one that took in a record would take quadratic time.
_MOST_SIBLINGS = 1200
_SHORT_TEXT = 12


def moved(matches: Matches, new: Iterable[Record]) -> set[Record]:
    """The records with a new parent, and the fewest whose moving explains their siblings' order."""
    found = set()
    for parent in new:
        before = matches[parent].children if parent in matches else []
        places = {record: at for at, record in enumerate(before)}
        stayed = [child for child in parent.children if matches.get(child) in places]
        found |= {child for child in parent.children if child in matches} - set(stayed)
        found |= set(stayed) - set(longest_in_order(stayed, [places[matches[c]] for c in stayed]))
        if parent.parent is None and parent in matches and matches[parent].parent:
            found.add(parent)
    return found


def merged_into(
    gone: Record, matches: Matches, successors: Mapping[Record, Record]
) -> Record | None:
    """The record that took most of `gone`'s children, or the sibling that took its facts."""
    parents = Counter(successors[child].parent for child in gone.children if child in successors)
    for parent, children in parents.most_common(1):
        if 2 * children > len(gone.children):
            return parent
    siblings = successors[gone.parent].children if gone.parent and gone.parent in successors else []
    gains = {
        sibling: sibling.facts - matches[sibling].facts if sibling in matches else sibling.facts
        for sibling in (siblings if gone.own_facts and len(siblings) <= _MOST_SIBLINGS else ())
        if sibling not in matches or sibling.facts != matches[sibling].facts
    }
    takers = [
        sibling
        for sibling, gained in gains.items()
        if (sibling in matches and sibling.title == gone.title and gained & gone.own_facts)
        or any(
            predicate == other and len(text) > _SHORT_TEXT and text.strip('"') in whole
            for predicate, text in gone.texts & gone.own_facts
            for other, whole in gained & sibling.texts
        )
    ]
    return takers[0] if len(takers) == 1 else None
