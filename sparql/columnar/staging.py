"""Reads the catalogue's Turtle into the temporary table `staged`, and numbers its new nodes.

It does so in SQL, by the marks of `ontology.turtle`. That is several times quicker
than a parser that makes an object of each term.
"""

import json
from collections.abc import Iterable

import duckdb

from fondsgraph.model.terms import XSD
from fondsgraph.ontology.turtle import PREDICATE_END, SUBJECT_END
from fondsgraph.ontology.vocabulary import PREFIXES, TYPE
from fondsgraph.sparql.columnar import digests
from fondsgraph.sparql.literals import STORED, Kind, classified

_KINDS = ", ".join(f"'{kind}'" for kind in STORED)
TABLES = f"""
    CREATE TEMP TABLE staged (predicate INTEGER, subject INTEGER, node INTEGER,
        kind ENUM({_KINDS}), payload VARCHAR, is_listed BOOLEAN, place INTEGER);
    CREATE TEMP TABLE subjects (id INTEGER, place INTEGER);
    CREATE TEMP TABLE numbered (id INTEGER, digest UBIGINT, hashed UBIGINT)
"""
# `substr` would count the characters of the whole text, which takes several times as long.
_AFTER_SPACE = "decode(encode({0})[strlen({1}) + 2:])"
_INSIDE = "decode(encode({})[2:-2])"
# No literal holds a line break. Each step has its table, or DuckDB would repeat its work.
_BLOCKS = rf"""
    CREATE OR REPLACE TEMP TABLE blocks AS
    SELECT ltrim(head, e'\n') AS subject, {_AFTER_SPACE.format("block", "head")} AS body FROM (
        SELECT block, left(block, instr(block, ' ') - 1) AS head
        FROM (SELECT unnest(string_split(decode($1), '{SUBJECT_END}')) AS block)
        WHERE contains(block, ' ')
    )
"""
# Most statements stand in many blocks, so each is taken apart once. An object names its statement
# by number, as the text of a long list would take the square of its length.
_STATEMENTS = rf"""
    CREATE OR REPLACE TEMP TABLE statements AS
    SELECT rowid AS block, unnest(string_split(body, '{PREDICATE_END}')) AS statement FROM blocks;
    CREATE OR REPLACE TEMP TABLE lists AS
    SELECT statement, left(statement, instr(statement, ' ') - 1) AS verb
    FROM (SELECT DISTINCT statement FROM statements);
    CREATE OR REPLACE TEMP TABLE uses AS
    SELECT block, lists.rowid AS line FROM statements JOIN lists USING (statement);
    CREATE OR REPLACE TEMP TABLE objects AS
    SELECT *, prefix(object, '"') OR (object >= '0' AND object < ':') AS is_literal FROM (
        SELECT line, verb, unnest(objects) AS object, len(objects) > 1 AS is_listed FROM (
            SELECT line, verb, CASE
                WHEN NOT contains(list, '"') THEN string_split(list, ', ')
                WHEN prefix(list, '"') AND list NOT LIKE '"%"%, %' THEN [list]
                ELSE regexp_extract_all(list || ', ', '((?:"(?:[^"\\]|\\.)*")?[^ ]*), ', 1)
            END AS objects
            FROM (SELECT rowid AS line, verb, {_AFTER_SPACE.format("statement", "verb")} AS list
                FROM lists)
        )
    );
    SELECT DISTINCT object FROM objects WHERE is_literal AND NOT suffix(object, '"')
"""
# More than a group of rows would start a new group. DuckDB merges those later, and leaves gaps.
_NODES_AT_ONCE = 32_000
# Nodes are numbered as they come, so that a fonds is one range of numbers. Those of earlier
# batches are known by two hashes, since reading their texts for each batch takes quadratic time.
_NAMESPACE = " ".join(f"WHEN '{prefix}' THEN '{iri}'" for prefix, iri in PREFIXES.items())
_NODES = f"""
    CREATE OR REPLACE TEMP TABLE names AS
    SELECT token, place, CASE
        WHEN prefix(token, '<') THEN {_INSIDE.format("token")}
        WHEN prefix(token, '_:') THEN token
        WHEN token = 'a' THEN '{TYPE[1:-1]}'
        ELSE (CASE split_part(token, ':', 1) {_NAMESPACE} ELSE error('no term: ' || token) END)
            || split_part(token, ':', 2)
    END AS text
    FROM (
        SELECT token, min(place) AS place FROM (
            SELECT subject AS token, rowid AS place FROM blocks
            UNION ALL SELECT verb, NULL FROM lists
            UNION ALL SELECT object, NULL FROM objects WHERE NOT is_literal
        ) GROUP BY token
    );
    CREATE OR REPLACE TEMP TABLE texts AS
    SELECT text, md5_number_lower(text) AS digest, hash(text) AS hashed, min(place) AS place
    FROM names GROUP BY text;
    CREATE OR REPLACE TEMP TABLE known AS
    SELECT id, text FROM numbered JOIN texts USING (digest, hashed) UNION ALL
    FROM nodes WHERE id IN ({digests.NODES.format("texts.digest", "texts")});
    CREATE OR REPLACE TEMP TABLE fresh AS
    SELECT (if(prefix(text, '_:'), -1, 1) * (last + row_number() OVER ()))::INTEGER AS id,
        digest, hashed, text
    FROM (FROM texts ANTI JOIN known USING (text) ORDER BY place),
        (SELECT coalesce(greatest(max(id), -min(id)), 0) AS last FROM nodes);
    INSERT INTO nodes SELECT id, text FROM fresh WHERE rowid < {_NODES_AT_ONCE};
    INSERT INTO nodes SELECT id, text FROM fresh WHERE rowid >= {_NODES_AT_ONCE};
    INSERT INTO numbered SELECT id, digest, hashed FROM fresh;
    CREATE OR REPLACE TEMP TABLE ids AS
    SELECT token, id FROM names JOIN (FROM known UNION ALL SELECT id, text FROM fresh) USING (text);
    CREATE OR REPLACE TEMP TABLE owners AS
    SELECT blocks.rowid AS block, id, (block + (SELECT count(*) FROM subjects))::INTEGER AS place
    FROM blocks JOIN ids ON token = subject;
    INSERT INTO subjects SELECT id, place FROM owners
"""
# The escapes of our Turtle are those of JSON.
_TRIPLES = rf"""
    INSERT INTO staged
    WITH meanings AS (
        SELECT entry[1] AS object, entry[2] AS kind, entry[3] AS payload
        FROM (SELECT unnest($1::JSON::VARCHAR[][]) AS entry)
    ), coded AS MATERIALIZED (
        SELECT line, verbs.id AS predicate, targets.id AS node,
            coalesce(kind, if(is_literal, '{Kind.STRING}', '{Kind.NODE}'))::ENUM({_KINDS}) AS kind,
            CASE WHEN payload IS NOT NULL OR NOT is_literal THEN payload
                WHEN contains(object, '\') THEN object ->> '$'
                ELSE {_INSIDE.format("object")} END AS payload,
            is_listed AND is_literal AS is_listed
        FROM objects JOIN ids AS verbs ON verbs.token = verb
        LEFT JOIN ids AS targets ON targets.token = object LEFT JOIN meanings USING (object)
    )
    SELECT predicate, id, node, kind, payload, is_listed, place
    FROM uses JOIN coded USING (line) JOIN owners USING (block)
"""
_TAKEN = """
    CREATE TEMP TABLE taken AS
    SELECT unnest(range(span[1], span[2])) FROM (SELECT unnest($1::JSON::INTEGER[][]) AS span)
"""
_TAKE_BACK = """
    DELETE FROM staged WHERE place IN (FROM taken);
    DELETE FROM subjects WHERE place IN (FROM taken);
    DELETE FROM numbered WHERE id NOT IN (
        SELECT id FROM subjects UNION SELECT predicate FROM staged
        UNION SELECT node FROM staged WHERE node IS NOT NULL
    );
    DELETE FROM nodes WHERE id NOT IN (SELECT id FROM numbered)
"""

_MAY_REPEAT = "is_listed OR subject IN (SELECT id FROM subjects GROUP BY id HAVING count(*) > 1)"
DISTINCT_ROWS = f"""
    SELECT predicate, subject, node, kind, payload FROM staged WHERE NOT ({_MAY_REPEAT}) UNION ALL
    SELECT DISTINCT predicate, subject, node, kind, payload FROM staged WHERE {_MAY_REPEAT}
"""
"""A triple can come twice only in two spellings of a value, or in two blocks of a subject."""


def stage(db: duckdb.DuckDBPyConnection, turtle: bytes) -> None:
    """Add whole blocks of Turtle, without the header, to the TABLES."""
    db.execute(_BLOCKS, [turtle])
    tokens = [token for (token,) in db.execute(_STATEMENTS).fetchall()]
    meanings = zip(tokens, classified([*map(_in_full, tokens)]), strict=True)
    db.execute(_NODES)
    db.execute(_TRIPLES, [json.dumps([(token, *meaning) for token, meaning in meanings])])


def unstage(db: duckdb.DuckDBPyConnection, places: Iterable[range]) -> None:
    """Take subjects out of a new file's TABLES, by their places among all that were staged."""
    db.execute(_TAKEN, [json.dumps([(each.start, each.stop) for each in places])])
    db.execute(_TAKE_BACK)


def _in_full(token: str) -> str:
    if token[0] != '"':
        return f'"{token}"^^<{XSD}integer>'
    text, _, rest = token.rpartition('"')
    return f'{text}"^^<{XSD}{rest[6:]}>' if rest.startswith("^^xsd:") else token
