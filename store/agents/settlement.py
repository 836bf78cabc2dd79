"""Works out which agents are one, for a whole change, before any document is projected.

It reads the aliases, the successors, the keys of public agents and the stewards' statements, and
writes the table `agents`. Only a path that one of these names gets a row.
"""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from sqlite3 import Row
from typing import NamedTuple

from fondsgraph.model.terms import ResourcePath
from fondsgraph.store.agents import statements
from fondsgraph.store.agents.mentions import add_successors, is_named
from fondsgraph.store.agents.statements import Pair
from fondsgraph.store.agents.who_is_who import Agents, Answer, Paths, follow, is_owned, under_holder
from fondsgraph.store.catalogue.database import Database

Answers = dict[ResourcePath, Answer]
Changes = dict[ResourcePath, tuple[Answer, Answer]]

_MATCHES = """
    SELECT DISTINCT seeker.path, answer.path, seeker.with_headings, seeker.key GLOB 'named *'
    FROM (SELECT DISTINCT key, path FROM agent_keys WHERE answers = 1) AS answer
    CROSS JOIN agent_keys AS seeker ON seeker.answers = 0 AND seeker.key = answer.key
"""
_PROVIDERS = """
    SELECT provider FROM agent_keys INDEXED BY agent_keys_by_path JOIN documents ON id = document
    WHERE path = ? AND answers = ?
"""
_ALIASES = "SELECT path, present FROM aliases WHERE NOT with_headings"
_BELOW = "SELECT DISTINCT path FROM agent_mentions WHERE path > ?1 || '/' AND path < ?1 || '0'"


class Settlement(NamedTuple):
    """The new answers, and what follows from them.

    `links` has the agents that each is linked to in public as the same. `documents` must be
    projected again, and the agents at `paths` described again. `has_moved_kept` says that a
    successor has come into force, or has ceased to be. `answered` are the paths with a new answer.
    """

    agents: Agents
    links: dict[ResourcePath, list[ResourcePath]]
    documents: set[int]
    paths: set[ResourcePath]
    has_moved_kept: bool
    answered: set[ResourcePath]


def settle(db: Database) -> Settlement:
    """Bring the table up to date. `public_agents` and `agent_keys` must be so already."""
    old = {row[0]: Answer(*row[1:]) for row in db.execute("SELECT * FROM agents")}
    new = work_out(db)
    changes = _changes(db, old, new)
    if successors := _successors_of_ended_matches(db, changes, Agents(db, new)):
        add_successors(db, successors)
        new = work_out(db)
        changes = _changes(db, old, new)
    db.executemany("DELETE FROM agents WHERE path = ?", ((path,) for path in old.keys() - new))
    rows = ((path, *answer) for path, answer in new.items() if answer != old.get(path))
    db.executemany("REPLACE INTO agents VALUES (?, ?, ?, ?, ?, ?, ?)", rows)

    agents = Agents(db, new)
    moved = [path for path, (was, now) in changes.items() if was.published != now.published]
    links, relinked = _settle_links(db, Agents(db, old), agents)
    paths = {answer.published for pair in changes.values() for answer in pair}
    has_moved_kept = any(was.kept != now.kept for was, now in changes.values())
    documents = agents.documents_showing([*moved, *relinked])
    return Settlement(agents, links, documents, paths, has_moved_kept, {*changes})


def work_out(db: Database) -> Answers:
    """What the table should hold. Nothing is written."""
    aliases: Paths = dict(db.execute(_ALIASES).fetchall())
    respelt = Agents(db).under_first_name

    def lasting(path: ResourcePath) -> ResourcePath:
        return follow(aliases.get, respelt(path))

    parted = {frozenset(map(lasting, pair)) for pair in statements.pairs(db, "parted")}
    successors = {
        path: lasting(successor)
        for path, successor in db.execute("SELECT path, successor FROM successors").fetchall()
        if not is_named(db, path) and frozenset((path, successor)) not in parted
    }

    @cache
    def kept(path: ResourcePath) -> ResourcePath:
        return follow(successors.get, lasting(path))

    found = [m for m in _key_matches(db) if frozenset(map(lasting, m[:2])) not in parted]
    holders = _unambiguous(match[:2] for match in found if match[2])
    pairs = [match[:2] for match in found]
    # A heading with an alias moves with the holder that its file names.
    pairs += [(path, under_holder(path, holders)) for path in aliases]
    matches = _unambiguous((kept(one), kept(other)) for one, other in pairs)

    def matched(path: ResourcePath) -> ResourcePath:
        return follow(lambda at: matches.get(at) or kept(under_holder(at, holders)), kept(path))

    mergers = [(matched(one), matched(other)) for one, other in statements.pairs(db, "merged")]
    groups = _groups(mergers)
    answers: Answers = {}
    targets = *map(lasting, aliases), *successors.values()
    for path in {*aliases, *successors, *targets, *matches, *holders, *groups}:
        end = matched(path)
        answers[path] = Answer(kept(path), end, end, end, end, holders.get(path))
    return _with_mergers(Agents(db, answers), answers, groups)


def _key_matches(db: Database) -> list[tuple[ResourcePath, ResourcePath, bool]]:
    """Each agent that seeks a key, one that answers to it, and whether headings go along."""
    found = _within_providers(db, db.execute(_MATCHES).fetchall())
    respelt = Agents(db).under_first_name
    # A number that files give to several agents finds its record only together with the name.
    disputed = {row[0].partition("@")[0] for row in found if "@" in row[0]}
    return [
        (respelt(seeker), respelt(answer), with_headings)
        for seeker, answer, with_headings, has_name in found
        if has_name or seeker.partition("@")[0] not in disputed
    ]


def _within_providers(db: Database, found: list[Row]) -> list[Row]:
    """Of several agents that answer to a key, keep those from the seeker's own provider.

    Else one provider's authority record would undo the links to another's.
    """
    if not db.execute("SELECT 1 FROM providers").fetchone():
        return found

    @cache
    def providers(path: str, answers: bool) -> set[int | None]:
        return {row[0] for row in db.execute(_PROVIDERS, (path, answers))}

    times = Counter(row[0] for row in found)
    near = {
        (seeker, answer)
        for seeker, answer, *_ in found
        if times[seeker] > 1 and providers(seeker, False) & providers(answer, True)
    }
    answered = {seeker for seeker, _ in near}
    return [row for row in found if row[0] not in answered or row[:2] in near]


def _unambiguous(pairs: Iterable[Pair]) -> Paths:
    """Where each path leads. One that is paired with several different agents leads nowhere."""
    found: dict[ResourcePath, set[ResourcePath]] = {}
    for path, other in pairs:
        if other != path:
            found.setdefault(path, set()).add(other)
    plain = {path: min(others) for path, others in found.items() if len(others) == 1}
    ends = {path: {follow(plain.get, other) for other in others} for path, others in found.items()}
    return {path: others.pop() for path, others in ends.items() if len(others) == 1}


def _groups(mergers: list[Pair]) -> dict[ResourcePath, list[ResourcePath]]:
    """The group of each merged agent. A record comes first, then one that was not given up."""
    groups: dict[ResourcePath, list[ResourcePath]] = {}
    for pair in mergers:
        smaller, larger = sorted((groups.setdefault(path, [path]) for path in pair), key=len)
        if smaller is not larger:
            larger += smaller
            groups |= dict.fromkeys(smaller, larger)
    given_up = {one for one, kept in mergers if one != kept}
    for group in {id(group): group for group in groups.values()}.values():
        group.sort(key=lambda path: (not is_owned(path), path in given_up, path))
    return groups


def _with_mergers(
    agents: Agents, answers: Answers, groups: dict[ResourcePath, list[ResourcePath]]
) -> Answers:
    """A merger acts only among public agents, so nothing of a withheld one gets out through it."""
    merged = [path for path, answer in answers.items() if answer.matched in groups]
    public = {*map(agents.matched, agents.public_among(agents.with_headings(merged)))}
    for path in merged:
        group = groups[own := answers[path].matched]
        head = next((each for each in group if each in public), group[0])
        published = head if own in public and not is_owned(own) else own
        answers[path] = answers[path]._replace(first=group[0], head=head, published=published)
    return answers


def _changes(db: Database, old: Answers, new: Answers) -> Changes:
    """The old and the new answer for each path that has another now, headings included."""
    before, after = Agents(db, old), Agents(db, new)
    rows = [path for path in old.keys() | new.keys() if old.get(path) != new.get(path)]
    paths = {*before.with_headings(rows), *after.with_headings(rows)}
    for holder, _ in before.holders.items() ^ after.holders.items():
        for start in (holder, holder.replace("agent/", "place/", 1)):
            paths.update(row[0] for row in db.execute(_BELOW, (start,)))
    answers = {path: (before.answer(path), after.answer(path)) for path in paths}
    return {path: (was, now) for path, (was, now) in answers.items() if was != now}


def _successors_of_ended_matches(db: Database, changes: Changes, after: Agents) -> Paths:
    """When an authority record goes, its address leads to the agent that had been matched to it."""
    ended = (
        (after.kept(was.matched), now.matched)
        for was, now in changes.values()
        if was.matched != was.kept
    )
    return _unambiguous((gone, heir) for gone, heir in ended if not is_named(db, gone))


def _settle_links(
    db: Database, before: Agents, after: Agents
) -> tuple[dict[ResourcePath, list[ResourcePath]], set[ResourcePath]]:
    """The links whose two agents are public, and the paths whose links have changed."""
    links: dict[ResourcePath, list[ResourcePath]] = {}
    changed: set[ResourcePath] = set()
    for *pair, was_shown in db.execute("SELECT one, other, shown FROM same_agents").fetchall():
        one, other = map(after.published, pair)
        ends = after.published_as(one), after.published_as(other)
        is_shown = all(map(after.public_among, ends))
        if is_shown and one != other:
            links.setdefault(one, []).append(other)
            links.setdefault(other, []).append(one)
        earlier = [*map(before.published, pair)]
        if is_shown != was_shown or earlier != [one, other]:
            query = "UPDATE same_agents SET shown = ? WHERE one = ? AND other = ?"
            db.execute(query, (is_shown, *pair))
            changed.update(*ends, *map(after.published_as, earlier))
    return links, changed
