"""Keeps the tables of the stewards' directory in step, within the transaction of a change.

`stated_agents` has what each latest or public revision says of its agents. A row of `directory`
joins that for one agent and those merged with it. A change writes only the rows that it affects.
"""

import json
from collections.abc import Collection, Iterable, Mapping
from functools import cache

from fondsgraph.model.collation import collation_keys, collation_version
from fondsgraph.model.findings import LANGUAGES
from fondsgraph.model.graph import Graph
from fondsgraph.model.search_text import fold
from fondsgraph.model.terms import Iri, ResourcePath, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of
from fondsgraph.ontology.turtle import blocks_under, read_blocks
from fondsgraph.schemas import profile
from fondsgraph.schemas.formats import agent_paths
from fondsgraph.store.agents import statements
from fondsgraph.store.agents.directory import Facts, Member, joined, whole_agent
from fondsgraph.store.agents.statements import KINDS, AgentDescription, packed
from fondsgraph.store.agents.twins import digests_of_signs
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database

TABLES = ("directory_revisions", "stated_agents", "directory", "directory_order", "directory_heads")

_DATES = v.term("rico:beginningDate"), v.term("rico:endDate")
_LISTS = v.NAME, v.SAME_AS, v.term("fg:agencyCode")
_GIVEN = "(SELECT value FROM json_each(?))"
_SHOWN = """
    SELECT r.id FROM documents d JOIN revisions r ON r.id IN (d.current_revision, d.public_revision)
    WHERE NOT removed AND held IS NULL
"""
_STATED = f"""
    SELECT kept, facts, name, lasting IN (SELECT path FROM public_agents)
    FROM stated_agents JOIN revisions r ON r.id = revision JOIN documents d ON d.id = r.document
    WHERE kept IN {_GIVEN} ORDER BY d.id, revision DESC, place
"""
_LABELS = f"SELECT path, label FROM resources WHERE path IN {_GIVEN} AND status = 'public'"
_AGENTS_AT_ONCE = 5000


def agents_in(graph: Graph, minter: Minter) -> str:
    """What a graph as it was read says of its agents, as JSON: the Facts by path."""
    starts = tuple(minter.prefix + start for start in agent_paths())
    graph = profile.with_relations(graph.only(s for s in graph.nodes if s.startswith(starts)))
    found = {}
    for subject, node in graph.nodes.items():
        if node and "#" not in subject:
            name = graph.text(subject, v.PREFERRED_NAME) or label_of(graph, subject) or ""
            kinds = (kind for kind, its_class in KINDS.items() if its_class in node.get(v.TYPE, ()))
            names, links, codes = ([*map(plain, node.get(each, ()))] for each in _LISTS)
            beginning, end = (graph.text(subject, each) or "" for each in _DATES)
            facts = Facts(name, names, next(kinds, ""), beginning, end, links, codes)
            found[minter.path_of(subject)] = facts
    return json.dumps(found)


def update_directory(
    db: Database, minter: Minter, touched: Iterable[ResourcePath], prepared: Mapping[int, str]
) -> None:
    """Call this once the agents are settled and their public labels are written.

    `touched` are the paths whose answer, statements, label or showing may have changed. `prepared`
    has `agents_in` of some revisions, which saves reading them.
    """
    agents, stale = Agents(db), {*touched}
    stale |= _move_stated(db, agents, stale)
    stale |= _follow_revisions(db, agents, minter, prepared)
    sorted_by = db.execute("SELECT collation FROM directory LIMIT 1").fetchone()
    if sorted_by and sorted_by[0] != collation_version():
        stale.update(row[0] for row in db.execute("SELECT path FROM directory_heads"))
    if stale:
        _Rows(db, agents, minter).rewrite(stale)


def _move_stated(db: Database, agents: Agents, paths: Iterable[str]) -> set[ResourcePath]:
    """Follow the successors of these paths. Gives the agents that they stood or stand for."""
    query = f"SELECT DISTINCT lasting, kept FROM stated_agents WHERE lasting IN {_GIVEN}"
    found: set[ResourcePath] = set()
    for lasting, was in db.execute(query, (json.dumps([*paths]),)).fetchall():
        if (now := agents.kept(lasting)) != was:
            db.execute("UPDATE stated_agents SET kept = ? WHERE lasting = ?", (now, lasting))
        found |= {was, now}
    return found


def _follow_revisions(
    db: Database, agents: Agents, minter: Minter, prepared: Mapping[int, str]
) -> set[ResourcePath]:
    """Drop and add the statements of revisions. Gives the agents that they are about."""
    shown = {row[0] for row in db.execute(_SHOWN)}
    listed = {row[0] for row in db.execute("SELECT revision FROM directory_revisions")}
    gone = (json.dumps([*listed - shown]),)
    query = f"SELECT kept FROM stated_agents WHERE revision IN {_GIVEN}"
    found = {row[0] for row in db.execute(query, gone)}
    for table in ("stated_agents", "directory_revisions"):
        db.execute(f"DELETE FROM {table} WHERE revision IN {_GIVEN}", gone)
    lasting_and_kept = cache(lambda path: (agents.lasting(path), agents.kept(path)))
    for revision in sorted(shown - listed):
        stated = json.loads(prepared.get(revision) or _read(db, revision, minter))
        renaming, rows = revisions.renaming_of(db, revision), []
        for place, (path, said) in enumerate(stated.items()):
            lasting, kept = lasting_and_kept(renaming.get(path, path))
            facts = Facts(*said)
            if renaming:
                links = (revisions.renamed(Iri(f"<{x}>"), renaming, minter) for x in facts.links)
                facts = facts._replace(links=[*map(plain, links)])
            rows.append((revision, place, lasting, kept, json.dumps(facts)))
            found.add(kept)
        db.executemany("INSERT INTO stated_agents VALUES (?, ?, ?, ?, ?)", rows)
        db.execute("INSERT INTO directory_revisions VALUES (?)", (revision,))
    return found


def _read(db: Database, revision: int, minter: Minter) -> str:
    """Only the blocks of agents are parsed, as a finding aid may have thousands of units."""
    starts = (minter.prefix + start for start in agent_paths())
    turtle = blocks_under(revisions.turtle_as_read(db, revision), starts)
    return agents_in(read_blocks(turtle), minter)


class _Rows:
    """Writes the rows of `directory`, and those that lead to them and put them in order."""

    def __init__(self, db: Database, agents: Agents, minter: Minter) -> None:
        self._db, self._minter = db, minter
        self._head = cache(agents.head)
        self._entered = statements.descriptions(db)
        self._merged = {path for pair in statements.pairs(db, "merged") for path in pair}

    def rewrite(self, stale: set[ResourcePath]) -> None:
        """Write these agents again, with all that they were or are merged with."""
        db = self._db
        query = f"SELECT head FROM directory_heads WHERE path IN {_GIVEN}"
        heads = {row[0] for row in db.execute(query, (json.dumps([*stale]),))}
        heads.update(map(self._head, stale))
        given = (json.dumps([*heads]),)
        query = f"SELECT path FROM directory_heads WHERE head IN {_GIVEN}"
        groups: dict[ResourcePath, list[ResourcePath]] = {}
        for path in sorted(stale.union(row[0] for row in db.execute(query, given))):
            head = self._head(path)
            groups.setdefault(head, [head]).extend([path] if path != head else ())
        db.execute(f"DELETE FROM directory_heads WHERE head IN {_GIVEN}", given)
        db.execute(f"DELETE FROM directory WHERE path IN {_GIVEN}", given)
        query = f"DELETE FROM directory_order WHERE language = ? AND path IN {_GIVEN}"
        db.executemany(query, ((language, *given) for language in LANGUAGES))
        in_order = [groups[head] for head in sorted(groups)]
        for start in range(0, len(in_order), _AGENTS_AT_ONCE):
            self._write(in_order[start : start + _AGENTS_AT_ONCE])

    def _write(self, groups: Collection[list[ResourcePath]]) -> None:
        db, given = self._db, (json.dumps([path for group in groups for path in group]),)
        stated: dict[ResourcePath, list[Facts]] = {}
        public: set[ResourcePath] = set()
        for path, facts, document, is_public in db.execute(_STATED, given):
            stated.setdefault(path, []).append(
                Facts(*json.loads(facts))._replace(documents=[document])
            )
            public.update([path] if is_public else ())
        labels = {path: label or "" for path, label in db.execute(_LABELS, given)}
        names, heads, rows = {}, list[tuple[str, str]](), []
        for head, *others in groups:
            known = [p for p in (head, *others) if self._is_known(p) or p in stated]
            if known:
                paths = [*dict.fromkeys([head, *known])]
                members = [self._member(p, stated.get(p, []), p in public) for p in paths]
                names[head], row = self._row(members, labels.get(head))
                rows.append(row)
                heads += ((path, head) for path in paths)
        db.executemany("INSERT INTO directory VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)
        db.executemany("INSERT INTO directory_heads VALUES (?, ?)", heads)
        for language in LANGUAGES:
            keys = collation_keys(names.values(), language)
            order = ((language, path, keys[name]) for path, name in names.items())
            db.executemany("INSERT INTO directory_order VALUES (?, ?, ?)", order)

    def _is_known(self, path: ResourcePath) -> bool:
        return path in self._entered or path in self._merged

    def _member(self, path: ResourcePath, stated: list[Facts], is_public: bool) -> Member:
        if (own := self._entered.get(path)) is None:
            return Member(path, joined(path, stated), is_public, None)
        return Member(path, joined(path, [_facts_in(own), *stated]), is_public, packed(own))

    def _row(self, members: list[Member], label: str | None) -> tuple[str, tuple[object, ...]]:
        """An agent's name, and its row."""
        agent = whole_agent(members, label, self._minter)
        addresses = (each.iri for each in (agent, *agent.merged))
        return agent.name, (
            agent.path,
            collation_version(),
            bool(agent.names),
            any(each.entered for each in members),
            label,
            json.dumps(agent.documents),
            digests_of_signs(agent),
            fold(" ".join((agent.name, *agent.names, *addresses, *agent.links))),
            json.dumps(members),
        )


def _facts_in(own: AgentDescription) -> Facts:
    names = own.name, *own.other_names
    return Facts(own.name, names, own.kind, own.beginning, own.end, own.links)
