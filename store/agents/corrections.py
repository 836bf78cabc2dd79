"""Follows each agent, place and holder from one revision of a document to the next.

The outcome is stored as aliases and successors, which `settlement` reads.
docs/agents.md has the rules.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator

from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import blocks_under, read_blocks
from fondsgraph.ontology.vocabulary import SAME_AS
from fondsgraph.schemas.agents import (
    keeps_surname,
    same_agency,
    share_a_proper_name,
)
from fondsgraph.schemas.formats import agency_of_holder, agent_paths
from fondsgraph.store.agents.holders import note_respelling
from fondsgraph.store.agents.mentions import (
    Mention,
    Mentions,
    add_aliases,
    add_successors,
    any_agree,
    is_named,
    mentions_of,
)
from fondsgraph.store.agents.statements import Pair
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue import relayed, revisions
from fondsgraph.store.catalogue.database import Database, base_iri

_SEEN = """
    SELECT 1 FROM resources WHERE path = ?1
    UNION ALL SELECT 1 FROM agent_mentions WHERE path = ?1 AND revision < ?2
"""
_PREVIOUS = """
    SELECT max(id) FROM revisions
    WHERE document = ? AND id < ? AND EXISTS (SELECT 1 FROM agent_mentions WHERE revision = id)
"""
_HAS_OWN_DOCUMENT = """
    SELECT 1 FROM agent_mentions m JOIN revisions r ON r.id = m.revision
    WHERE path = ?1 AND kind = 'holder' AND revision < ?2 AND NOT EXISTS
        (SELECT 1 FROM respelt_holders WHERE document = r.document AND holder = m.stated)
"""
_END_SUCCESSIONS = """
    DELETE FROM successors WHERE path IN (SELECT path FROM agent_mentions WHERE revision = ?)
"""
_IS_IN_A_LATEST = """
    SELECT 1 FROM agent_mentions JOIN revisions r ON r.id = revision
    JOIN documents d ON d.id = r.document AND current_revision = r.id WHERE path = ? AND NOT removed
"""
# Names are compared pair by pair, so beyond this many pairs only equal ones are found.
_MOST_PAIRS = 40_000


def follow_corrections(
    db: Database, fresh: Collection[int], is_bound: bool = False, are_published: bool = False
) -> None:
    """Compare these revisions, whose mentions are noted, with those before them.

    `is_bound` says that a steward who is bound to holders brought them. If they `are_published`
    already, their agents stay under their paths, and the earlier paths lead there.
    """
    corrections = _Corrections(db, None if are_published else min(fresh, default=0), is_bound)
    for revision in sorted(fresh):
        document = revisions.revision_row(db, revision)["document"]
        if relayed.is_relayed(db, revision):
            _follow_source(db, revision)
        elif previous := db.execute(_PREVIOUS, (document, revision)).fetchone()[0]:
            corrections.follow(previous, revision)


def _follow_source(db: Database, revision: int) -> None:
    """Another fondsgraph has followed its agents already, and names their former IRIs."""
    db.execute(_END_SUCCESSIONS, (revision,))
    minter = Minter(base_iri(db))
    kinds = tuple(minter.prefix + kind for kind in agent_paths())
    graph = read_blocks(blocks_under(revisions.turtle_of(db, revision), kinds))
    successors = {
        minter.path_of(former): minter.path_of(agent)
        for agent in graph.nodes
        for former in graph.links(agent, SAME_AS)
        if former.startswith(f"{minter.prefix}agent/")
        # An agent that is still named is only linked as the same.
        and not db.execute(_IS_IN_A_LATEST, (minter.path_of(former),)).fetchone()
    }
    add_successors(db, successors)


class _Corrections:
    def __init__(self, db: Database, first: int | None, is_bound: bool) -> None:
        self._db = db
        self._first = first
        self._is_bound = is_bound
        self._agents = Agents(db)

    def follow(self, previous: int, revision: int) -> None:
        old, new = (mentions_of(self._db, each) for each in (previous, revision))
        is_transfer = False
        for was, now in _holder_pairs(_without(old, new), _without(new, old)):
            codes = agency_of_holder(was), agency_of_holder(now)
            is_transfer |= all(codes) and not same_agency(codes[0] or "", codes[1] or "")
            self._follow_holder(revision, was, now, old[was], new[now])
        lasting = self._agents.lasting
        old, new = ({lasting(path): each for path, each in m.items()} for m in (old, new))
        kept, successors = {}, {}
        for was, now in _pairs(_without(old, new), _without(new, old)):
            # Only a heading that has moved to another holder keeps its old path, through an
            # alias. With a new name or number it gets a new path, and the old one redirects.
            is_moved = was.count("/") == now.count("/") and _is_heading(was) and _is_heading(now)
            is_respelt = is_moved and _last(was) == _last(now) and not is_transfer
            if is_respelt and self._is_unseen(now) and not is_named(self._db, was):
                kept[now] = was
            else:
                successors[was] = now
        add_successors(self._db, successors)
        if kept:
            add_aliases(self._db, kept)
            self._apply_new_aliases()

    def _follow_holder(
        self, revision: int, was: ResourcePath, now: ResourcePath, old: Mention, new: Mention
    ) -> None:
        db, lasting = self._db, self._agents.lasting
        code, new_code = agency_of_holder(was), agency_of_holder(now)
        if code is None or new_code is None or lasting(was) == lasting(now):
            return
        is_one_agency, agree = same_agency(code, new_code), any_agree(old.names, new.names)
        if not is_one_agency and (self._is_bound or (code and new_code)):
            return
        are_named = bool(old.names and new.names)
        is_another = db.execute(_HAS_OWN_DOCUMENT, (lasting(now), revision)).fetchone()
        is_respelt = agree or (is_one_agency and not (are_named and is_another))
        if is_respelt:
            note_respelling(db, revision, was, now)
        if (
            are_named
            and code == new_code
            and (agree or (code and not self._is_bound and not is_named(db, lasting(was))))
            and self._is_unseen(now)
            # If it has been renamed before, this second name may be a part that is split off.
            and not self._agents.is_renamed(was)
        ):
            add_aliases(db, {now: was}, with_headings=True)
            self._apply_new_aliases()
        elif is_respelt or (are_named and share_a_proper_name(old.names[0], new.names[0])):
            add_successors(db, {lasting(was): lasting(now)})

    def _is_unseen(self, path: ResourcePath) -> bool:
        """Whether a path is new with this import, so that nobody has linked to it."""
        return (
            self._first is not None
            and self._agents.lasting(path) == path
            and not self._db.execute(_SEEN, (path, self._first)).fetchone()
        )

    def _apply_new_aliases(self) -> None:
        self._agents = Agents(self._db)
        query = "SELECT DISTINCT path FROM agent_mentions WHERE revision >= ?"
        paths = (row[0] for row in self._db.execute(query, (self._first,)))
        moved = [(now, path) for path in paths if (now := self._agents.lasting(path)) != path]
        self._db.executemany("UPDATE agent_mentions SET path = ? WHERE path = ?", moved)


def _without(mentions: Mentions, others: Collection[ResourcePath]) -> Mentions:
    return {path: each for path, each in mentions.items() if path not in others}


def _last(path: ResourcePath) -> str:
    return path.rpartition("/")[2]


def _is_heading(path: ResourcePath) -> bool:
    above = path.partition("/")[2].rpartition("/")[0]
    return agency_of_holder(ResourcePath(f"agent/{above}")) is not None


def _holder_pairs(gone: Mentions, came: Mentions) -> list[Pair]:
    gone, came = ({p: m for p, m in each.items() if m.kind == "holder"} for each in (gone, came))
    return [*(zip(gone, came, strict=True) if len(gone) == len(came) == 1 else _pairs(gone, came))]


def _pairs(gone: Mentions, came: Mentions) -> Iterator[Pair]:
    """Pair each vanished agent with its replacement: by equal names, then by like ones."""
    signs: list[Callable[[ResourcePath, Mention], object]] = [
        lambda path, each: each.names and (each.kind, _last(path), each.names),
        lambda path, each: each.names and (each.kind == "place", each.names),
        lambda path, _: _is_heading(path) and (path.partition("/")[0], _last(path)),
    ]
    for sign in signs:
        old, new = (_by_sign(each, sign) for each in (gone, came))
        pairs = {old[each]: new[each] for each in old if each in new}
        yield from pairs.items()
        gone, came = _without(gone, pairs), _without(came, {*pairs.values()})
    if len(gone) * len(came) <= _MOST_PAIRS:
        alike = [(a, b) for a in gone for b in came if _may_be_one(a, gone[a], b, came[b])]
        uses = Counter(path for pair in alike for path in pair)
        yield from ((was, now) for was, now in alike if uses[was] == uses[now] == 1)


def _by_sign(
    mentions: Mentions, sign: Callable[[ResourcePath, Mention], object]
) -> dict[object, ResourcePath]:
    signs = {path: sign(path, each) for path, each in mentions.items()}
    uses = Counter(signs.values())
    return {each: path for path, each in signs.items() if each and uses[each] == 1}


def _may_be_one(was: ResourcePath, old: Mention, now: ResourcePath, new: Mention) -> bool:
    if old.kind != new.kind and {old.kind, new.kind} != {"person", "body"}:
        return False
    if old.kind == "holder":
        codes = agency_of_holder(was), agency_of_holder(now)
        if all(codes) and not same_agency(codes[0] or "", codes[1] or ""):
            return False
    # Whoever cuts "Miller, Anna" down to "Anna M." does not want the old address to lead there.
    return any_agree(old.names, new.names) and (
        old.kind != "person" or any(keeps_surname(a, b) for a in old.names for b in new.names)
    )
