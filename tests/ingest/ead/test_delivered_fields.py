"""Reference codes, addresses, relations and loose paragraphs, as exporting systems write them."""

from pathlib import Path

import pytest

import fondsgraph
from tests.support.ead import FG, RICO, exported, finding_aid, found, official_schema, values
from tests.support.identity import Desk

CASES = Path(__file__).parents[2] / "fixtures" / "values"
PATH = "/repositories/9/archival_objects/77"
ADDRESS = (
    "<address><addressline>Mill Lane 1</addressline><addressline>Lakeside</addressline></address>"
)


def with_address(address=ADDRESS):
    return finding_aid().replace(b"</repository>", f"{address}</repository>".encode())


def stored(tmp_path, xml):
    desk = Desk(tmp_path)
    desk.store.import_(xml)
    return desk


@pytest.mark.parametrize(
    ("unitid", "text"),
    [
        (f'<unitid type="aspace_uri">{PATH}</unitid>', PATH),
        (f"<unitid>{PATH}</unitid>", PATH),
        ('<unitid localtype="Toolkit Database::RESOURCE">77</unitid>', "77"),
        ('<unitid type="link">https://a.example/77</unitid>', "https://a.example/77"),
        ('<unitid type="ark"><extref xlink:href="ark:/9/x">Key</extref></unitid>', "ark:/9/x"),
    ],
)
def test_a_key_of_a_database_is_no_reference_code(unitid, text):
    assert values(finding_aid(unitid), RICO.identifier) == []
    assert values(finding_aid(unitid), RICO.hasOrHadIdentifier / RICO.textualValue) == [text]
    beside = finding_aid(f'{unitid}<unitid type="shelfmark">MS 4</unitid>')
    assert values(beside, RICO.identifier) == ["MS 4"]


def test_a_unit_with_only_a_database_path_keeps_its_released_iri():
    graph = fondsgraph.read(CASES / "database-path.xml")
    (unit,) = graph.subjects(RICO.isDirectlyIncludedIn)
    assert unit.endswith("/id/ead/none/G1/c18ef2d6af10")
    assert graph.value(unit, RICO.identifier) is None
    assert str(graph.value(unit, RICO.hasOrHadIdentifier / RICO.type)) == "aspace_uri"


def test_the_address_of_a_repository_is_carried_in_and_out(reference):
    assert values(with_address(), RICO.hasOrHadHolder / RICO.name) == ["Archive"]
    assert values(with_address(), RICO.hasOrHadHolder / FG.addressText) == ["Mill Lane 1\nLakeside"]
    root = exported(with_address())
    assert found(root, "//e:repository/e:address/e:addressline") == ["Mill Lane 1", "Lakeside"]
    official_schema(reference).assertValid(root)


def test_an_internal_line_of_an_address_is_withheld(tmp_path):
    xml = with_address(ADDRESS.replace("<addressline>", '<addressline audience="internal">', 1))
    desk = stored(tmp_path, xml)
    assert desk.shows("Lakeside")
    assert not desk.shows("Mill Lane")


def test_paragraphs_in_a_descgrp_are_a_note():
    graph = fondsgraph.read(CASES / "descgrp.xml")
    assert [*map(str, graph.objects(None, RICO.note))] == [
        "History\n\nThe office ran the night trams."
    ]


def test_a_descgrp_keeps_its_fields_and_its_internal_paragraphs_apart(tmp_path):
    body = '<p>Open</p><p audience="internal">Closed</p><acqinfo><p>Gift</p></acqinfo>'
    xml = finding_aid(body=f"<descgrp>{body}</descgrp>")
    assert (values(xml, RICO.note), values(xml, FG.acquisitionNote)) == (["Open"], ["Gift"])
    assert not stored(tmp_path, xml).shows("Closed")


def test_an_empty_audience_withholds_with_a_warning(tmp_path):
    (finding,) = fondsgraph.validate(CASES / "empty-audience.xml").findings
    assert (finding.rule, finding.line) == ("ead-audience", 3)
    assert stored(tmp_path, CASES / "empty-audience.xml").titles == ["T"]


def test_relations_to_an_agent_and_to_other_records():
    xml = finding_aid(
        body='<relations><relation relationtype="cpfrelation" href="https://a.example/ann">'
        "<relationentry>Ann</relationentry></relation>"
        '<relation relationtype="resourcerelation" href="https://a.example/2">'
        "<relationentry>Mill papers</relationentry></relation></relations>"
    )
    assert values(xml, RICO.isRelatedTo / RICO.identifier) == ["https://a.example/ann"]
    assert values(xml, FG.relatedMaterialNote) == ["Mill papers (https://a.example/2)"]
    assert found(exported(xml), "//e:controlaccess/e:name") == ["Ann"]
