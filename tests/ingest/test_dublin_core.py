"""Dublin Core. The records are invented."""

import pytest

import fondsgraph
from fondsgraph.model.errors import InputError
from tests.support.oai_server import dublin_core

QUALIFIED = """<q:dcterms xmlns:q="http://www.openarchives.org/OAI/2.0/oai_dcterms/"
    xmlns="http://purl.org/dc/terms/" xmlns:x="urn:x">
  <title>Minutes</title> <title>Zapisnici</title> <issued>1990</issued> <date>1901 -- 1905</date>
  <isPartOf>Ferry Company, F.1</isPartOf> <spatial>Exampleton</spatial> <source/>
  <accessRights>Open</accessRights> <audience>Pupils</audience> <x:shelf>4</x:shelf>
</q:dcterms>"""


def imported(store, tmp_path, *records):
    for number, text in enumerate(records):
        (tmp_path / f"{number}.xml").write_text(text, "utf-8")
    return store.import_(*(tmp_path / f"{number}.xml" for number in range(len(records))))


def ask(store, pattern):
    return [tuple(map(str, row)) for row in store.query(pattern)]


def test_a_record_is_a_unit_on_the_common_pattern(store, tmp_path):
    record = dublin_core(
        title="Ferry\n  tickets",
        identifier="F.1/2",
        date="1926-03-01T10:00:00Z",
        creator="Ferry Company",
        subject="Ferries",
        language="en",
    )
    (result,) = imported(store, tmp_path, record).imported
    assert not result.findings
    assert ask(
        store,
        """SELECT ?title ?code ?year ?creator ?subject ?language {
            ?unit a rico:RecordResource ; fg:matchesWords "tickets" ; rico:title ?title ;
                rico:identifier ?code ; fg:startYear ?year ; rico:hasCreator/rico:name ?creator ;
                rico:hasOrHadSubject/skos:prefLabel ?subject ;
                rico:hasOrHadLanguage/skos:notation ?language ; fg:topUnit ?unit }""",
    ) == [("Ferry tickets", "F.1/2", "1926", "Ferry Company", "Ferries", "eng")]


def test_qualified_terms_are_kept_and_make_no_hierarchy(store, tmp_path):
    (result,) = imported(store, tmp_path, QUALIFIED).imported
    assert result.not_carried == {"shelf": 1}
    assert ask(
        store,
        """SELECT ?other ?end ?whole ?place ?access ?note {
            ?unit dcterms:alternative ?other ; fg:endYear ?end ; dcterms:isPartOf ?whole ;
                rico:isAssociatedWithPlace/rico:name ?place ; rico:conditionsOfAccess ?access ;
                rico:note ?note MINUS { ?unit rico:isDirectlyIncludedIn ?parent } }""",
    ) == [("Zapisnici", "1905", "Ferry Company, F.1", "Exampleton", "Open", "audience: Pupils")]


def test_a_name_is_one_agent_within_a_catalogue(store, tmp_path):
    addresses = ("https://a.example/1", "https://a.example/2", "https://b.example/1")
    imported(store, tmp_path, *(dublin_core(title=a, identifier=a, creator="X") for a in addresses))
    counts = "SELECT (COUNT(?unit) AS ?n) { ?unit rico:hasCreator ?agent } GROUP BY ?agent"
    assert sorted(ask(store, counts)) == [("1",), ("2",)]


def test_findings_have_their_lines(store, tmp_path):
    (result,) = imported(store, tmp_path, dublin_core(type="text", date="1950-1901")).imported
    found = {(finding.rule, finding.line) for finding in result.findings}
    assert found == {("dublincore-untitled", 1), ("date-backwards", 3)}


def test_a_record_with_no_elements_is_refused(tmp_path):
    (tmp_path / "a.xml").write_text(dublin_core(title=" "))
    with pytest.raises(InputError, match="describes nothing"):
        fondsgraph.read(tmp_path / "a.xml")
