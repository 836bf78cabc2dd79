"""The table `digests`, by which a text is found without a scan.

It is sorted by 32 bits of the text's MD5. A row names a triple's predicate and subject, or, with
the predicate 0, the node that has the text as its IRI. Other texts may share a digest.
"""

from hashlib import md5

ROWS = """
    SELECT (digest >> 32)::UINTEGER AS digest, predicate, subject FROM (
        SELECT md5_number_lower(coalesce(string, tagged)) AS digest, predicate, subject
        FROM triples WHERE (string IS NOT NULL OR tagged IS NOT NULL) AND subject {0}
        UNION ALL SELECT md5_number_lower(text), 0, id FROM nodes WHERE id {0}
    ) ORDER BY digest, predicate, subject
"""
"""The rows for those nodes that meet a condition."""

NODES = """SELECT subject FROM digests
    WHERE predicate = 0 AND digest IN (SELECT (({0}) >> 32)::UINTEGER FROM {1})"""
"""The nodes that may have one of some texts, given the SQL for its whole MD5 and their table."""


def digest_of(text: str) -> int:
    """The digest that ROWS gives a text."""
    return int.from_bytes(md5(text.encode(), usedforsecurity=False).digest()[12:], "little")
