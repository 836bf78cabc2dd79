import csv
import io
import json

import lxml.html
import pytest
import rdflib
from rdflib.namespace import RDF, SH

import fondsgraph
from tests.support.arhinet import fonds, listing
from tests.support.round_trip import findings_of

HOSTILE = '=HYPERLINK("x")<script>alert(1)</script>\x9b31m'
OWN_SHAPES = """
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix fg: <https://w3id.org/fondsgraph/ontology#> .
@prefix rico: <https://www.ica.org/standards/RiC/ontology#> .
<http://archive.example/house-rules> sh:targetClass fg:ArhinetUnit ;
    sh:property [ sh:path rico:scopeAndContent ; sh:minCount 1 ; sh:message "Say what it holds." ],
        [ sh:path rico:title ; sh:minLength 3 ; sh:severity sh:Warning ] .
"""


@pytest.fixture(scope="module")
def report():
    return fondsgraph.validate(listing(fonds("A", "<Boja/>", GodinaOd=HOSTILE)))


def test_json(report):
    body = json.loads(report.render("json"))
    assert body["conforms"] is False
    assert [(f["severity"], f["line"], f["field"], f["value"]) for f in body["findings"]] == [
        ("violation", 2, "GodinaOd", HOSTILE),
        ("violation", 3, "Boja", None),
    ]


def test_text_cannot_steer_a_terminal(report):
    text = report.render("text")
    assert text.startswith("<bytes>:2: violation: GodinaOd must be a whole number")
    assert "\x9b" not in text
    assert text.endswith("2 violations, 0 warnings in 1 file\n")


def test_csv_holds_no_formula(report):
    assert next(csv.DictReader(io.StringIO(report.render("csv"))))["value"] == f"'{HOSTILE}"


def test_html_holds_no_markup_of_the_file(report):
    page = lxml.html.fromstring(report.render("html"))
    assert not page.xpath("//script")
    assert "<script>alert(1)</script>" in page.text_content()


def test_turtle_is_a_standard_report(report):
    graph = rdflib.Graph().parse(data=report.render("turtle"))
    top = graph.value(None, RDF.type, SH.ValidationReport)
    results = list(graph.objects(top, SH.result))
    assert graph.value(top, SH.conforms).value is False
    assert len(results) == 2
    for result in results:
        for required in (SH.focusNode, SH.resultSeverity, SH.sourceConstraintComponent):
            assert isinstance(graph.value(result, required), rdflib.URIRef)
    assert (None, SH.value, rdflib.Literal(HOSTILE)) in graph


def test_a_stewards_own_shapes_run_beside_ours(tmp_path):
    (tmp_path / "own.ttl").write_text(OWN_SHAPES)
    findings = findings_of(listing(fonds("A", GodinaOd="x")), shapes=[tmp_path / "own.ttl"])
    assert {(f.severity, f.line, f.field) for f in findings} == {
        ("violation", 2, "GodinaOd"),
        ("violation", 2, "Sadrzaj"),
        ("warning", 2, "Naziv"),
    }
    assert ("house-rules", "Say what it holds.") in [(f.rule, f.message) for f in findings]


@pytest.mark.parametrize(
    ("text", "cause"), [("\n<a> <b>", "own.ttl:2: not valid"), ("<a> <b> <c> .", "no SHACL shape")]
)
def test_unusable_shapes_are_refused(tmp_path, text, cause):
    (tmp_path / "own.ttl").write_text(text)
    with pytest.raises(fondsgraph.InputError, match=cause):
        fondsgraph.validate(listing(), shapes=[tmp_path / "own.ttl"])
