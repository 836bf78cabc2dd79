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


def digest_of(text: str) -> int:
    """The digest that ROWS gives a text."""
    return int.from_bytes(md5(text.encode(), usedforsecurity=False).digest()[12:], "little")
