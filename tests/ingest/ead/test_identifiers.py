"""A unit is cited by its reference code, never by a key or a former code."""

import pytest
from lxml import etree

import fondsgraph
from tests.support.ead import FG, RICO, component, exported, finding_aid, found, titled, values
from tests.support.stores import iris_by_title

KEY = "9c1d77e0aa4b4f0c8e21d5b6f3a90c11"
EHRI = (
    '<unitid label="ehri_internal_id">4</unitid><unitid label="ehri_structure">0.0.1</unitid>'
    '<unitid label="ehri_main_identifier">Mill_4</unitid>'
)


@pytest.mark.parametrize(
    ("unitids", "code"),
    [
        (f'<unitid type="call number" identifier="{KEY}"/>', []),
        ("<unitid>0b9e1c1e-5d0a-4a55-9d1b-6f0d3c1c2a11</unitid>", []),
        ("<unitid>ark:/99999/x1</unitid><unitid>A 1</unitid>", ["A 1"]),
        ('<unitid type="systemId">77</unitid><unitid type="local">A 1</unitid>', ["A 1"]),
        ('<unitid type="ancienne_cote">OLD 10</unitid><unitid type="cote">O1/6</unitid>', ["O1/6"]),
        ('<unitid label="Altsignatur">OLD 10</unitid><unitid>O1/6</unitid>', ["O1/6"]),
        ('<unitid type="Former reference">OLD 10</unitid>', []),
        ('<unitid type="accession">2001/4</unitid><unitid type="shelfmark">M</unitid>', ["M"]),
        ('<unitid label="Call no.">20011231000000000000000000</unitid>', ["20011231" + "0" * 18]),
        (EHRI, []),
        (f'{EHRI}<unitid type="bestellnummer">R 2 10697</unitid>', ["R 2 10697"]),
        (EHRI.replace("Mill_4", "M 12"), ["M 12"]),
    ],
)
def test_the_reference_code_also_when_written_and_read_again(unitids, code):
    xml = finding_aid(unitids)
    written = exported(xml)
    for source in (xml, etree.tostring(written)):
        assert values(source, RICO.identifier) == code
        assert values(source, FG.sourceNumber) == values(xml, FG.sourceNumber)
    for attribute in ("type", "label", "identifier"):
        path = f"//e:unitid/@{attribute}"
        assert sorted(found(written, path)) == sorted(found(etree.fromstring(xml), path))


def test_a_key_is_no_title():
    graph = fondsgraph.read(finding_aid(components=component(f"<unitid>{KEY}</unitid>")))
    assert sorted(map(str, graph.objects(None, RICO.title))) == ["Top", "[Untitled]"]


def test_a_key_still_tells_a_corrected_unit(store):
    def listing(*units):
        parts = (f"<unitid>{KEY[:-1]}{n}</unitid><unittitle>{t}</unittitle>" for n, t in units)
        return finding_aid(components="".join(map(component, parts)) + titled("Last"))

    store.import_(listing((1, "Minutes"), (2, "Deeds"), (3, "Plans")))
    before = iris_by_title(store)
    store.import_(listing((3, "Drawings"), (1, "Minutes"), (2, "Deeds")))
    assert iris_by_title(store)["Drawings"] == before["Plans"]


def test_a_real_export_is_cited_by_its_order_numbers(reference):
    graph = fondsgraph.read(reference / "samples/ead/de-its_its-gestapo-whole.xml")
    files = [unit for unit, level in graph[: FG.level :] if level.endswith("/file")]
    assert [graph.value(unit, RICO.identifier)[:4] for unit in files] == ["R 2 "] * 467
