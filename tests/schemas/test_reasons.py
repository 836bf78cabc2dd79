"""A reason to withhold is a code."""

import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import fondsgraph
from fondsgraph.schemas.formats import all_reasons

CODES = [reason.code for reason in all_reasons()]
STORES = sorted((Path(__file__).parents[1] / "fixtures/stores").glob("*/catalogue.sqlite.gz"))
INTERNAL = b"""<ead><eadheader><eadid>mill</eadid></eadheader><archdesc level="fonds">
<did><unittitle>Mill</unittitle></did><dsc><c audience="internal"><did><unittitle>Staff</unittitle>
</did></c></dsc></archdesc></ead>"""


def test_each_reason_has_its_own_code():
    assert len({*all_reasons()}) == len({*CODES})


@pytest.mark.parametrize("packed", STORES, ids=lambda packed: packed.parent.name)
def test_the_sentences_of_an_older_store_become_codes(packed, tmp_path):
    (tmp_path / packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))
    counted = {code for info in fondsgraph.Store(tmp_path).documents() for code in info.withheld}
    with closing(sqlite3.connect(tmp_path / packed.stem)) as db:
        stored = {code for (code,) in db.execute("SELECT reason FROM restrictions")}
    assert stored and stored <= {*CODES}
    assert not counted & {reason.formerly for reason in all_reasons()}


@pytest.mark.parametrize(
    ("mark", "reason"),
    [
        ("marked as internal", "internal"),
        ("closed until 2060", "closed until 2060"),
        ("described-later", "“described-later”"),
    ],
)
def test_rdf_may_give_a_code_a_former_sentence_or_its_own_words(mark, reason, tmp_path):
    turtle = fondsgraph.convert(INTERNAL, "turtle").data
    assert turtle.count(b'"internal"') == 1
    marked = turtle.replace(b'"internal"', f'"{mark}"'.encode())
    (imported,) = fondsgraph.Store(tmp_path).import_(marked).imported
    assert (imported.document.withheld, imported.document.withheld_records) == ({reason: 1}, 1)
