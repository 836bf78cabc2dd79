import json

import pytest

import fondsgraph
from tests.support import hkb
from tests.support.round_trip import rows
from tests.support.saved_xml import SAMPLES, refusal, saved
from tests.support.stores import dump_of, iris_by_title

XML = SAMPLES["arhinet"].changed("Nacrti, ", "Nacrti,\n").encode()


def rdf(syntax):
    return fondsgraph.convert(XML, syntax).data.decode()


def as_arhinet(data):
    return fondsgraph.convert(data, "arhinet").data


@pytest.mark.parametrize("syntax", ["turtle", "ntriples", "jsonld", "rdfxml"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_rdf_as_windows_saves_it(syntax, encoding):
    text = "\n" + rdf(syntax)
    assert as_arhinet(text.replace("\n", "\r\n").encode(encoding)) == as_arhinet(XML)


def test_rdf_xml_in_a_code_page_and_with_entities():
    text = rdf("rdfxml").replace("https://w3id.org/", "&w3id;")
    text = text.replace("?>", '?><!DOCTYPE rdf:RDF [<!ENTITY w3id "https://w3id.org/">]>', 1)
    assert as_arhinet(saved(text, "cp1250")) == as_arhinet(XML)


def test_an_outside_entity_in_rdf_xml_is_refused():
    text = rdf("rdfxml").replace("Vodotoranj", "&a;")
    text = text.replace("?>", '?><!DOCTYPE rdf:RDF [<!ENTITY a SYSTEM "a.txt">]>', 1)
    assert "never read" in refusal(text).cause


def test_an_outside_context_is_not_read(tmp_path):
    context = tmp_path / "context.json"
    context.write_text('{"@context": {}}')
    assert (
        "never fetched" in refusal(json.dumps({"@context": context.as_uri(), "@id": "a:b"})).cause
    )


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("@prefix a: <http://a.example/> .\na:b a:c .", 2, "not valid Turtle"),
        ('{\n"a": }', 2, "not valid JSON"),
        ("@prefix a: <http://a.example/> . a:b a:c a:d .", None, "no document node"),
        ("@prefix a: <http://a.example/> . a:b a:c <<( a:d a:e a:f )>> .", None, "RDF 1.2"),
        ('@prefix a: <http://a.example/> . a:b a:c "d"@ar--rtl .', None, "RDF 1.2"),
    ],
)
def test_bad_rdf_gets_its_cause(text, line, cause):
    error = refusal(text)
    assert cause in error.cause
    assert error.line == line


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("to", [None, "hkb", "xlsx", "jsonld"])
def test_a_dumps_references_follow_a_renumbered_record_across_documents(store, tmp_path, to):
    def collection(key, *more):
        renumbered = hkb.unit("A").replace(">A<", f">{key}<")
        return hkb.saved(tmp_path, "collection.xml", hkb.institution(), renumbered, *more)

    def parents(of):
        query = "SELECT ?t ?p { ?u rico:isDirectlyIncludedIn/rico:title ?p ; rico:title ?t }"
        return rows(of, query)

    store.import_(collection("A"), hkb.saved(tmp_path, "series.xml", hkb.unit("S", "A")))
    store.import_(collection("B"))
    store.import_(collection("B", hkb.unit("N").replace(">N<", ">A<")))
    assert iris_by_title(store)["Naziv A"].endswith("/unit/A")
    dump = dump_of(store, everything=True)
    other = fondsgraph.Store(tmp_path / "other")
    other.import_(fondsgraph.convert(dump, to).data if to else dump)
    assert parents(other) == parents(store) == [("Naziv S", "Naziv A")]
