import pytest
from lxml import etree

from fondsgraph.export.rdf import from_turtle
from fondsgraph.sparql.errors import NotAcceptableError
from fondsgraph.sparql.guard import checked
from fondsgraph.sparql.jobs import RDF_XML, XML, Job
from tests.support.engines import Engines

TITLE = r'"a\u0000\u000b\u001f\uffff\r\n]]><&<oxprefix: xmlns:oxprefix=\"\""'


@pytest.fixture(scope="module")
def xml(tmp_path_factory):
    engines = Engines([f"<e:a> <e:title> {TITLE}"], tmp_path_factory.mktemp("graph"))

    def parsed(query, media_type):
        job = Job(checked(query), media_type, engines.source, None, False)
        return etree.fromstring(engines.engine.run(job).body)

    return parsed


@pytest.mark.parametrize(
    ("query", "media_type"),
    [("SELECT ?t { ?s ?p ?t }", XML), ("CONSTRUCT { ?s ?p ?t } { ?s ?p ?t }", RDF_XML)],
)
def test_xml_is_well_formed_whatever_a_title_holds(xml, query, media_type):
    text = "".join(xml(query, media_type).itertext()).strip()
    assert text == "a" + "\ufffd" * 4 + '\r\n]]><&<oxprefix: xmlns:oxprefix=""'


def test_so_is_the_rdf_xml_of_a_record_or_an_export():
    written = from_turtle(f"<e:a> <e:title> {TITLE} .".encode(), "rdfxml")
    assert "".join(etree.fromstring(written).itertext()).strip().startswith("a\ufffd")


@pytest.mark.parametrize("triple", ["?s <http://e.example/1> ?t", "?s a <http://e.example/1>"])
def test_rdf_xml_names_an_iri_that_it_cannot_hold(xml, triple):
    with pytest.raises(NotAcceptableError, match=r"<http://e\.example/1>"):
        xml(f"CONSTRUCT {{ {triple} }} {{ ?s ?p ?t }}", RDF_XML)
