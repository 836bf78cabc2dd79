import pytest
import rdflib
from rdflib.collection import Collection
from rdflib.namespace import RDF, SH

import fondsgraph
from fondsgraph.examples import DATA
from tests.support.arhinet import fonds, listing, unit
from tests.support.own_shapes import CASES, ENGINES, UNITS, WATERWORKS, shapes_file
from tests.support.processes import run
from tests.support.round_trip import findings_of
from tests.support.source import ROOT

RICO = rdflib.Namespace("https://www.ica.org/standards/RiC/ontology#")
NEVER = rdflib.URIRef("https://archive.example/never")
SMALL = listing(fonds("Đakovo", unit("akti", GodinaOd=1950), GodinaOd=1900))


def shacl_report(*sources, **options):
    graph = rdflib.Graph().parse(data=fondsgraph.validate(*sources, **options).render("turtle"))
    results = list(graph.objects(None, SH.result))
    assert next(graph.objects(None, SH.conforms)).value == (not results)
    for result in results:
        for once in (SH.focusNode, SH.resultSeverity, SH.sourceShape, SH.sourceConstraintComponent):
            assert len(list(graph.objects(result, once))) == 1
    return graph, results


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize(
    ("case", "number"),
    [
        ("class-concept", 0),
        ("superclass-identifier", 1),
        ("control", 8),
        ("sparql-target", 8),
        ("unicode-class", 8),
        ("literal-focus", 8),
        ("inverse-path", 8),
    ],
)
def test_each_finding_of_a_case_has_its_line(case, number):
    findings = findings_of(WATERWORKS, shapes=[CASES / f"{case}.ttl"])
    assert len({(f.file, f.line) for f in findings if f.line}) == len(findings) == number


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        # The ontology's own nodes are seen, and not reported on.
        ("ex:s sh:targetSubjectsOf rdf:type, skos:prefLabel ; sh:not [ sh:class owl:Class ] .", []),
        (f'{UNITS} sh:path ( fg:level skos:prefLabel ) ; sh:hasValue "fonds"@en .', [3]),
        (
            'ex:s sh:target [ sh:select "SELECT ?this { ?this a skos:Concept . }" ],'
            ' [ sh:select "SELECT ?this { ?this fg:holderNumber 7 }" ] ; sh:in () .',
            [2],
        ),
        # A code is reported where it is used.
        ("ex:s sh:targetObjectsOf fg:level ; sh:pattern 'subfonds' .", [2]),
        ('ex:s sh:target [ sh:select "SELECT ?this { ?u fg:level ?this }" ] ; sh:in () .', [2, 3]),
        # The graph is the one that convert writes.
        (
            "ex:s sh:targetClass rico:RecordSet ; sh:path rico:directlyIncludes ; sh:minCount 1 .",
            [3],
        ),
        (
            "fg:ArhinetUnit a owl:Class ; sh:property [ sh:path rico:title ; sh:minLength 5 ] .",
            [3],
        ),
        (
            "ex:Titled a sh:SPARQLTargetType ; sh:parameter [ sh:path ex:text ] ;"
            ' sh:select "SELECT ?this { ?this rico:title $text }" .'
            ' ex:s sh:target [ a ex:Titled ; ex:text "akti" ] ; sh:in () .',
            [3],
        ),
        (
            f"{UNITS} sh:path fg:startYear ; "
            'sh:sparql [ sh:select "SELECT $this { $this $PATH 1950 }" ] .',
            [3],
        ),
        (f"{UNITS} sh:property fgs:hasEndYear .", [2, 3]),
        (f"{UNITS} sh:in () ; sh:deactivated true .", []),
        (rf'{UNITS} sh:path rico:title ; sh:pattern "^[\\p{{Lu}}\\d]\\P{{Lu}}+$" .', [3]),
        (f'{UNITS} sh:path rico:title ; sh:pattern "^đ a" ; sh:flags "ix" .', [3]),
        (f'{UNITS} sh:path rico:title ; sh:pattern "a.t" ; sh:flags "q" .', [2, 3]),
    ],
)
@pytest.mark.thorough(after=1)
def test_both_engines_find_the_same(tmp_path, text, lines):
    findings = findings_of(SMALL, shapes=[shapes_file(tmp_path, text)])
    assert [(f.file, f.line) for f in findings] == [("<bytes>", line) for line in lines]


@pytest.mark.parametrize(("lang", "message"), [("en", "akti is late"), ("hr", "akti kasni")])
def test_a_querys_message_is_filled_in_and_in_the_language(tmp_path, lang, message):
    text = f'''{UNITS} sh:sparql [ sh:message "{{?t}} kasni"@hr, "{{?t}} is late"@en ;
        sh:prefixes [ sh:declare [ sh:prefix "r" ; sh:namespace "{RICO}" ] ] ;
        sh:select "SELECT $this ?t {{ $this fg:startYear 1950 ; r:title ?t }}" ] .'''
    (finding,) = findings_of(SMALL, shapes=[shapes_file(tmp_path, text)], lang=lang)
    assert finding.message == message


def test_a_constraint_component_of_ones_own(tmp_path):
    text = f"""ex:Year a sh:ConstraintComponent ; sh:parameter [ sh:path ex:year ] ;
        sh:validator [ a sh:SPARQLAskValidator ; sh:message "Not {{$year}}." ;
            sh:ask "ASK {{ $value fg:startYear $year }}" ] .
        {UNITS} ex:year 1900 ."""
    (finding,) = findings_of(SMALL, shapes=[shapes_file(tmp_path, text)])
    assert (finding.line, finding.message) == (3, "Not 1900.")


def test_a_node_that_no_document_has_is_reported_at_its_shape(tmp_path):
    file = shapes_file(tmp_path, "\nex:s sh:targetNode ex:gone ; sh:class fg:ArhinetUnit .")
    assert [(f.file, f.line) for f in findings_of(SMALL, shapes=[file])] == [(str(file), 3)]


def test_one_of_our_rules_can_be_turned_off(tmp_path):
    early = listing(fonds("A", unit("B", GodinaOd=1800), GodinaOd=1900))
    assert [f.rule for f in findings_of(early)] == ["start-outside-parent"]
    file = shapes_file(tmp_path, "fgs:start-outside-parent sh:deactivated true .")
    assert findings_of(early, shapes=[file]) == []


def test_a_stewards_violation_is_one_in_a_guest_format_too(tmp_path):
    file = shapes_file(tmp_path, "ex:s sh:targetClass rico:RecordResource ; sh:in () .")
    assert not fondsgraph.validate(DATA / "ead-ferry-company.xml", shapes=[file]).conforms


@pytest.mark.parametrize("engine", ENGINES)
def test_a_rule_sees_every_document(tmp_path, store, engine):
    files = [tmp_path / f"{holder}.xml" for holder in (1, 2, 3)]
    for holder, (file, title) in enumerate(zip(files, ("Mlin", "Škola", "Mlin"), strict=True), 1):
        file.write_bytes(listing(fonds(title, holder=holder)))
    store.import_(*files)
    options = {"shapes": [CASES / "across.ttl"], "engine": engine}
    for report in (store.validate(**options), fondsgraph.validate(*files, **options)):
        assert [(f.file, f.line) for f in report.findings] == [(str(files[n]), 2) for n in (0, 2)]


def test_two_files_of_one_record_are_not_merged(tmp_path):
    file = shapes_file(tmp_path, f"{UNITS} sh:path rico:title ; sh:maxCount 1 ; sh:maxLength 3 .")
    findings = findings_of(listing(fonds("Mlin")), listing(fonds("Škola")), shapes=[file])
    assert [f.value for f in findings] == ["Mlin", "Škola"]
    assert findings[0].focus == findings[1].focus


def test_a_renumbered_unit_has_its_line_and_the_stores_iri(tmp_path, store):
    file = tmp_path / "list.xml"
    options = {"shapes": [shapes_file(tmp_path, f"{UNITS} sh:path rico:title ; sh:maxLength 8 .")]}
    found = []
    for titles in (["Zapisnici", "Planovi"], ["Akti", "Zapisnici", "Planovi"]):
        below = [unit(title, number=number) for number, title in enumerate(titles, 1)]
        file.write_bytes(listing(fonds("Mlin", *below)))
        store.import_(file)
        found += store.validate(**options).findings
    assert [f.line for f in found] == [3, 5]
    assert found[0].focus == found[1].focus


def test_a_held_document_is_checked_alone(store):
    for half in ("dio1.xml", "dio2.xml"):
        store.import_(ROOT / "tests" / "fixtures" / "identity" / "half-a-fonds" / "in" / half)
    assert store.validate(shapes=[CASES / "across.ttl"]).findings == ()
    assert len({f.file for f in store.validate(shapes=[CASES / "control.ttl"]).findings}) == 2


@pytest.mark.parametrize("engine", ENGINES)
class TestReport:
    def test_a_literal_as_the_focus_node(self, engine):
        graph, results = shacl_report(SMALL, shapes=[CASES / "literal-focus.ttl"], engine=engine)
        assert {(graph.value(r, SH.focusNode), graph.value(r, SH.resultPath)) for r in results} == {
            (rdflib.Literal(title), RICO.title) for title in ("Đakovo", "akti")
        }

    def test_a_closed_shape(self, engine):
        graph, results = shacl_report(SMALL, shapes=[CASES / "closed-unit.ttl"], engine=engine)
        paths = {graph.value(result, SH.resultPath) for result in results}
        assert RICO.title in paths and not paths & {None, RDF.type}

    def test_a_complex_path_and_its_anonymous_shape(self, tmp_path, engine):
        path = "( [ sh:inversePath ex:never ] [ sh:alternativePath ( rico:title rico:name ) ] )"
        file = shapes_file(tmp_path, f"{UNITS} sh:property [ sh:path {path} ; sh:minCount 1 ] .")
        graph, (result, _) = shacl_report(SMALL, shapes=[file], engine=engine)
        back, either = Collection(graph, graph.value(result, SH.resultPath))
        assert graph.value(back, SH.inversePath) == NEVER
        assert [*Collection(graph, graph.value(either, SH.alternativePath))] == [
            RICO.title,
            RICO.name,
        ]
        shape = graph.value(result, SH.sourceShape)
        assert graph.value(shape, SH.minCount).value == 1
        assert str(graph.value(None, SH.property, shape)) == "https://archive.example/s"
        assert f"^<{NEVER}>/(rico:title|rico:name)" in graph.value(result, SH.resultMessage)


def test_a_file_that_cannot_be_read_is_a_result():
    graph, (result,) = shacl_report(b"<a")
    assert str(graph.value(result, SH.focusNode)) == "<bytes>"


def test_a_note_on_a_shape_is_no_result(tmp_path):
    text = """ex:s sh:targetClass fg:ArhinetUnit ; sh:nodeKind sh:IRI .
        ex:t sh:targetClass fg:Mark ; sh:in () ."""
    graph, results = shacl_report(SMALL, shapes=[shapes_file(tmp_path, text)])
    assert not results
    assert "fg:Mark" in next(graph.objects(None, rdflib.RDFS.comment))


@pytest.mark.parametrize(
    ("case", "named"),
    [
        ("literal-focus", "Naziv (rico:title) breaks the sh:maxLength 3 constraint"),
        ("closed-unit", "GodinaOd (fg:startYear) breaks the sh:closed constraint"),
        ("inverse-path", f"^<{NEVER}> breaks the sh:minCount 1 constraint"),
    ],
)
def test_the_text_names_the_property(case, named):
    assert named in run("validate", WATERWORKS, "--shapes", CASES / f"{case}.ttl", expect=1).stdout
