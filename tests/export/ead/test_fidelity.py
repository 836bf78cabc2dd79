"""The check of what survives in the written EAD: that it passes, and that it can fail."""

import pytest
from lxml import etree

from benchmarks.fidelity.check import check
from benchmarks.fidelity.values import compare_values
from benchmarks.fidelity.words import Losses, compare_words
from fondsgraph.ingest.reader import ReadOptions, read
from fondsgraph.model.document import Source
from tests.support.ead import component, finding_aid

LEDGER = component(
    '<unittitle>19<emph render="super">th</emph> ledger</unittitle>'
    '<unitdate datechar="digitized" era="ce">2019</unitdate>',
    '<odd><p>Damp</p><p audience="internal">Secret</p></odd>',
)
LETTERS = component("<unittitle>Letters</unittitle>", "<odd><p>Torn</p></odd>")
SOURCE = finding_aid(components=LEDGER + LETTERS)


def changed(*replacements):
    xml = SOURCE.decode()
    for old, new in replacements:
        assert old in xml
        xml = xml.replace(old, new)
    return xml.encode()


def test_a_finding_aid_that_survives(tmp_path):
    (tmp_path / "one.xml").write_bytes(SOURCE)
    (tmp_path / "other.xml").write_text("<other/>")
    losses = check([tmp_path])
    assert not losses.lost
    seen = [losses.seen[what] for what in ("files", "units", "words", "attributes")]
    assert seen == [1, 3, 9, 2]


@pytest.mark.parametrize(
    ("replacements", "lost"),
    [
        ([("Damp", "")], {("words", "odd/p"): 1}),
        ([("Damp", "x"), ("Torn", "Torn Damp")], {("words", "odd/p"): 1}),
        ([('<emph render="super">th</emph>', "")], {("words", "unittitle/emph"): 1}),
        ([("digitized", "creation")], {("attributes", "unitdate/@datechar"): 1}),
        ([("datechar=", "label=")], {("attributes", "unitdate/@datechar"): 1}),
        ([(LETTERS, "")], {("units", "another hierarchy"): 3}),
        ([("</c><c >", "<c>"), ("</dsc>", "</c></dsc>")], {("units", "another hierarchy"): 3}),
        ([('<emph render="super">th</emph>', "th"), (' era="ce"', ""), ("Secret", "")], {}),
    ],
)
def test_what_the_written_file_lacks_is_found(replacements, lost):
    source, written = (
        etree.fromstring(xml).find("{*}archdesc") for xml in (SOURCE, changed(*replacements))
    )
    compare_words(source, written, losses := Losses())
    assert losses.lost == lost


@pytest.mark.parametrize(
    ("replacement", "lost"),
    [
        (("Torn", "Whole"), {"note"}),
        (('"digitized"', '"acquired"'), {"isAssociatedWithDate/dateOf"}),
        ((LETTERS, ""), {"others when read again"}),
        (("F1", "F2"), set()),
    ],
)
def test_what_reads_otherwise_the_second_time_is_found(replacement, lost):
    first, again = (
        read(Source("one.xml", xml), ReadOptions())[0].graph.nodes
        for xml in (SOURCE, changed(replacement))
    )
    compare_values(first, again, losses := Losses())
    assert {where for _, where in losses.lost} == lost


def test_the_samples_lose_only_what_the_manual_explains(reference):
    losses = check([reference / "samples"])
    assert losses.seen["files"] >= 14
    assert losses.total("files") == losses.total("units") == 0
    marks = {"odd/p", "odd/@type"}  # AtoM's publication status
    empty = {"unitdate/@type", "unitdate/@unitdatetype"}
    for (what, where), example in losses.examples.items():
        is_explained = example.startswith("sdilene_") or where in marks | empty
        assert is_explained or (what, where) == ("values", "withheld when read again"), example
