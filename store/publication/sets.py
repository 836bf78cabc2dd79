"""Works out which OAI-PMH sets each resource is in, and remembers those that it has left.

A unit is in the sets of its format and its holder. Any other resource is in the sets of the
documents that describe it, which are those of their units.

`set_lists.specs` has a space on both sides of each spec, and a slash before one that was left:
" format format:8 top /format:7 ".
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from fondsgraph.model.terms import ResourcePath
from fondsgraph.schemas.formats import all_formats, format_named
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue.database import Database

TOP = "top"
LEFT = "/"
SPECS = "(SELECT specs FROM set_lists WHERE set_lists.id = sets)"
"""SQL for the specs of a row of `resources`."""

_BEFORE_CODE = "|".join(path for each in all_formats() for path in each.iri_patterns.holders)
_CODE_IN_PATH = re.compile(rf"(?:{_BEFORE_CODE})([\w.~-]+)/", re.ASCII)

_WATCH = (
    "CREATE TEMP TABLE IF NOT EXISTS dropped_parts (path TEXT)",
    """CREATE TEMP TRIGGER IF NOT EXISTS note_dropping AFTER DELETE ON shared_parts
        BEGIN INSERT INTO dropped_parts VALUES (old.path); END""",
)
_AFFECTED = """
    SELECT document FROM publications WHERE state = ?1 AND document
    UNION SELECT document FROM set_sources
        WHERE document NOT IN (SELECT document FROM publications)
    UNION SELECT s.document FROM set_sources s CROSS JOIN resources USING (path)
        WHERE spec = '' AND changed = ''
    UNION SELECT p.document FROM shared CROSS JOIN resources USING (path)
        CROSS JOIN shared_parts p USING (path) WHERE state = ?1 AND is_unit
"""
_HOLDERS = """
    SELECT document, format, path, spec FROM set_sources JOIN documents ON id = document
    WHERE path != '' AND spec != ''
"""
_COLUMNS = f"id, path, is_unit, is_top, format, iif(holder NOT NULL, NULL, parent), holder, {SPECS}"
_DESCRIBED_BY = f"""
    SELECT {_COLUMNS} FROM resources WHERE document = ?1 AND status = 'public'
    UNION ALL SELECT {_COLUMNS} FROM shared_parts p CROSS JOIN resources USING (path)
    WHERE p.document = ?1 AND status = 'public' AND is_unit
"""
_OTHERS = f"""
    SELECT id, {SPECS}, document,
        (SELECT group_concat(document) FROM shared_parts WHERE path = r.path),
        (SELECT group_concat(DISTINCT spec) FROM set_sources WHERE path = r.path)
    FROM resources r WHERE status = 'public' AND NOT is_unit AND path IN (
        SELECT value FROM json_each(?1) UNION ALL SELECT path FROM dropped_parts
        UNION ALL SELECT path FROM shared_parts WHERE document IN (SELECT value FROM json_each(?2)))
"""
_DROP_UNUSED = """
    DELETE FROM set_lists WHERE id NOT IN (SELECT sets FROM resources WHERE sets NOT NULL)
"""

Moves = dict[int, list[int]]
"""The ids of resources, by the new value of their `sets`."""


def list_of(db: Database, specs: str) -> int:
    """The id of a list, which is added if it is new."""
    if row := db.execute("SELECT id FROM set_lists WHERE specs = ?", (specs,)).fetchone():
        return int(row[0])
    db.executemany("INSERT OR IGNORE INTO sets VALUES (?)", zip(present_sets(specs)))
    return db.execute("INSERT INTO set_lists VALUES (NULL, ?)", (specs,)).lastrowid or 0


def present_sets(sets: str) -> list[str]:
    """The specs in a list, without those that were left."""
    return [spec for spec in sets.split() if not spec.startswith(LEFT)]


def with_parents(spec: str) -> list[str]:
    """A spec and those of the sets above it, from the top down."""
    parts = spec.split(":")
    return [":".join(parts[:end]) for end in range(1, len(parts) + 1)]


def sets_by_path(path: str, format_name: str, is_top: bool) -> str:
    """The list of a unit by the holder's code in its path, as in format versions up to 5."""
    return _joined(None, [*with_parents(_spec_in(path, format_name)), *[TOP] * is_top])


def _spec_in(path: str, format_name: str) -> str:
    code = _CODE_IN_PATH.match(path)
    return f"{format_name}:{code[1]}" if code else format_name


def _joined(old: str | None, specs: Iterable[str]) -> str:
    present = set(specs)
    left = {spec.removeprefix(LEFT) for spec in (old or "").split()} - present
    return f" {' '.join([*sorted(present), *(LEFT + spec for spec in sorted(left))])} "


class Sets:
    """Follows one change, to find the resources whose sets it alters."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._agents = Agents(db)
        self._spec_of = cache(self._holder_spec)
        self._specs_of_document = cache(self._read_specs)
        self._others: set[ResourcePath] = set()
        self._moves: dict[str, list[int]] = defaultdict(list)
        for statement in _WATCH:
            db.execute(statement)

    def moves(self, state: int) -> Moves:
        """Call this once the resources of the new state are listed, and not yet dated."""
        db = self._db
        documents = {row[0] for row in db.execute(_AFFECTED, (state,))}
        documents.update(
            document
            for document, format_name, holder, spec in db.execute(_HOLDERS).fetchall()
            if spec != self._spec_of(format_name, holder)
        )
        for document in sorted(documents):
            self._place_units(document)
        self._place_others(documents)
        query = "SELECT 1 FROM set_lists WHERE specs = ?"
        if not all(db.execute(query, (specs,)).fetchone() for specs in self._moves):
            db.execute(_DROP_UNUSED)  # it reads a whole index, so only when the table would grow
        return {list_of(db, specs): ids for specs, ids in self._moves.items()}

    def _holder_spec(self, format_name: str, holder: ResourcePath) -> str:
        """A holder that is merged into an agent of another register keeps its own code."""
        starts = format_named(format_name).iri_patterns.holders
        paths = [holder]
        if not holder.startswith(starts):
            paths = sorted(self._agents.public_among(self._agents.published_as(holder)))
        codes = (p.removeprefix(start) for p in paths for start in starts if p.startswith(start))
        code = next(codes, holder.replace("/", "."))
        return f"{format_name}:{code.replace('/', ':').replace('@', '!')}"

    def _place_units(self, document: int) -> None:
        """Note the moves of a document's units, and in `set_sources` what they depend on."""
        db = self._db
        query = "SELECT path FROM set_sources WHERE document = ? AND spec != ''"
        self._others.update(row[0] for row in db.execute(query, (document,)))
        db.execute("DELETE FROM set_sources WHERE document = ?", (document,))
        rows = db.execute(_DESCRIBED_BY, (document,)).fetchall()
        known = {row[1]: (row[5], row[6]) for row in rows}
        sources: set[tuple[str, str]] = set()

        @cache
        def holder_from(path: ResourcePath | None) -> ResourcePath | None:
            holder, passed = None, set()
            while path and not holder and path not in passed:
                passed.add(path)
                if path not in known:
                    sources.add((path, ""))
                    query = "SELECT parent, holder FROM resources WHERE path = ?"
                    known[path] = db.execute(query, (path,)).fetchone() or (None, None)
                path, holder = known[path]
            return holder

        @cache
        def sets_of(old: str | None, name: str, holder: str | None, in_path: str, top: bool) -> str:
            spec = self._spec_of(name, holder) if holder else in_path
            sources.add((holder or "", spec))
            specs = with_parents(spec)
            # The code in a path keeps the spelling of its file, and harvesters ask for that too.
            if holder and in_path not in specs and in_path.upper() == specs[1].upper():
                sources.add(("", in_path))
                specs.append(in_path)
            return _joined(old, [*specs, *[TOP] * top])

        for id_, path, is_unit, is_top, name, parent, holder, old in rows:
            if not is_unit:
                self._others.add(path)
                continue
            new = sets_of(old, name, holder or holder_from(parent), _spec_in(path, name), is_top)
            if new != old:
                self._moves[new].append(id_)
        self._others.update(ResourcePath(path) for path, spec in sources if spec)
        db.executemany(
            "INSERT INTO set_sources VALUES (?, ?, ?)", ((document, *s) for s in sources)
        )

    def _read_specs(self, document: int) -> frozenset[str]:
        query = """SELECT format FROM documents WHERE id = ?1
            UNION SELECT spec FROM set_sources WHERE document = ?1 AND spec != ''"""
        return frozenset(row[0] for row in self._db.execute(query, (document,)))

    def _place_others(self, documents: Iterable[int]) -> None:
        """A holder is in its own set, also where a document without units describes it."""

        @cache
        def sets_of(old: str | None, own: int | None, sharing: str | None, held: str | None) -> str:
            describing = filter(None, (own, *map(int, sharing.split(",") if sharing else ())))
            specs = {*(held or "").split(",")}.union(*map(self._specs_of_document, describing))
            return _joined(old, (each for spec in specs if spec for each in with_parents(spec)))

        values = json.dumps([*self._others]), json.dumps([*documents])
        for id_, old, *described in self._db.execute(_OTHERS, values):
            if (new := sets_of(old, *described)) != old:
                self._moves[new].append(id_)
