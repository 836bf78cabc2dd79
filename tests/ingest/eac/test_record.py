"""The faults of an authority record, and what is not carried."""

import pytest

import fondsgraph
from fondsgraph.ingest.mends import mend_source
from fondsgraph.model.document import Source
from tests.support.eac import name, of_agent, record, record_2
from tests.support.ead import RICO, finding_aid
from tests.support.round_trip import findings_of

REVERSED = "<dateRange><fromDate>1950</fromDate><toDate>1900</toDate></dateRange>"


@pytest.mark.parametrize(
    ("xml", "rule", "line"),
    [
        (record(""), "eac.one-name", 3),
        (record(kind="robot"), "eac.entity-type", 3),
        (record(number=""), "eac.record-identifier", 1),
        (record(agency=""), "eac.agency", 1),
        (record(description="<biography>Text</biography>"), "eac-unknown-name", 4),
        (record(description="<BiogHist><p>Text</p></BiogHist>"), "eac-read-as", 4),
        (
            record(description='<existDates><date standardDate="1950-13"/></existDates>'),
            "eac-date",
            4,
        ),
        (record(description=f"<existDates>{REVERSED}</existDates>"), "eac-dates-reversed", 4),
        (record(control="<maintenanceStatus>deleted</maintenanceStatus>"), "withheld-whole", 1),
        (record().replace(b"33-4", b"33-5"), "wrong-namespace", 1),
    ],
)
def test_a_fault_is_a_warning_at_its_line(xml, rule, line):
    assert [(f.rule, f.line, f.severity) for f in findings_of(xml)] == [(rule, line, "warning")]


def test_a_record_of_nobody_is_refused():
    with pytest.raises(fondsgraph.InputError, match="no cpfDescription with an identity"):
        fondsgraph.read(b"<eac-cpf><control/></eac-cpf>")


def test_both_versions_are_known_without_their_namespace():
    for xml in (record(), record_2()):
        bare = xml.replace(b'xmlns="', b'xmlns:unused="')
        assert of_agent(bare, RICO.name) == ["Miller, Ann"]


def test_what_has_no_place_is_counted():
    xml = record(
        name("Ann", 'transliteration="x"'),
        "<occupation>loose words<term>Weaver</term></occupation>",
        '<resourceRelation><objectXMLWrap><mods xmlns="urn:x"/></objectXMLWrap></resourceRelation>',
    )
    assert fondsgraph.convert(xml, "turtle").not_carried == {"objectXMLWrap": 1}


def test_letter_case_is_mended():
    xml = record_2(description="<biogHist><p>Text</p></biogHist>")
    mended, changes = mend_source(Source("a.xml", xml.replace(b"biogHist", b"bioghist")), None)
    assert (mended, len(changes)) == (xml, 1)


def test_records_and_finding_aids_are_not_written_as_each_other():
    with pytest.raises(fondsgraph.FondsgraphError, match="describes no archival units"):
        fondsgraph.convert(record(), "ead")
    with pytest.raises(fondsgraph.FondsgraphError, match="EAD cannot be written as EAC-CPF"):
        fondsgraph.convert(finding_aid(), "eac")
