import pytest

import fondsgraph
from fondsgraph.examples import DATA
from tests.support.arhinet import fonds, listing
from tests.support.own_shapes import CASES, UNITS, WATERWORKS, shapes_file
from tests.support.round_trip import findings_of

SMALL = listing(fonds("A"))


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize(
    ("case", "why"),
    [
        ("typo-class", "fg:ArhinetUnits is neither in the ontology"),
        ("typo-mincount", "sh:mincount checks nothing: its standard has no such term"),
        ("no-target", "it has no target"),
        ("imports", "owl:imports is never fetched"),
    ],
)
def test_the_cases(case, why):
    findings = findings_of(WATERWORKS, shapes=[CASES / f"{case}.ttl"])
    assert {(f.severity, f.file, f.line) for f in findings} == {
        ("warning", str(CASES / f"{case}.ttl"), 2)
    }
    assert why in findings[0].message


@pytest.mark.parametrize(
    ("text", "rule", "said"),
    [
        ("ex:s\nsh:targetclass fg:ArhinetUnit ; sh:in () .", "misspelt", "“sh:targetClass”"),
        (f"{UNITS} sh:property [\nsh:paht rico:title ; sh:minCount 1 ] .", "misspelt", "“sh:path”"),
        (
            f"{UNITS} sh:path [\nsh:inverse rico:title ] ; sh:in () .",
            "misspelt",
            "“sh:inversePath”",
        ),
        (f"{UNITS} sh:path rico:title ;\nsh:datatype xsd:sting .", "misspelt", "“xsd:string”"),
        (f"{UNITS} sh:nodeKind sh:IRI ;\nsh:severity sh:warning .", "misspelt", "“sh:Warning”"),
        (f"{UNITS}\nsh:path rico:titel ; sh:maxLength 1 .", "unknown-term", "“rico:title”"),
        (
            f"{UNITS}\nsh:path ( fg:topunit rico:title ) ; sh:in () .",
            "unknown-term",
            "“fg:topUnit”",
        ),
        (f"{UNITS}\nsh:path ex:unheard ; sh:maxLength 1 .", "unknown-term", "unheard"),
        (
            f"{UNITS}\nsh:path <http://www.ica.org/standards/RiC/ontology#title> ; sh:in () .",
            "unknown-term",
            "“rico:title”",
        ),
        (
            f"{UNITS} sh:path fg:level ; sh:not [\n"
            "sh:hasValue <https://w3id.org/fondsgraph/codes/level/fond> ] .",
            "unknown-term",
            "level/fonds”",
        ),
        ("ex:s\nsh:targetSubjectsOf fg:startyear ; sh:in () .", "unknown-term", "“fg:startYear”"),
        (
            f'{UNITS} sh:sparql [\nsh:select "SELECT $this {{ $this fg:endyear ?y }}" ] .',
            "unknown-term",
            "“fg:endYear”",
        ),
        (f"{UNITS}\nsh:or ( ex:gone [ sh:in () ] ) .", "undefined", "gone"),
        (f"{UNITS}\nsh:property ex:gone .", "undefined", "gone"),
        (f"{UNITS}\nsh:minCount 2 .", "incomplete", "without sh:path"),
        (f"{UNITS}\nsh:property [ sh:in () ] .", "incomplete", "without sh:path"),
        (f"{UNITS} sh:path rico:title ;\nsh:qualifiedMinCount 2 .", "incomplete", "ValueShape"),
        (f"{UNITS}\nsh:sparql [ sh:message 'No.' ] .", "incomplete", "without sh:select"),
        (
            f"{UNITS}\nsh:property [ sh:path rico:title ; sh:minCount 0 ] .",
            "no-constraint",
            "title",
        ),
        (f"{UNITS} sh:path rico:title ;\ndash:singleLine true .", "not-run", "singleLine"),
        (f"{UNITS}\nsh:rule [ a sh:TripleRule ] .", "not-run", "sh:rule"),
        ("\nex:s sh:targetClass fg:Mark ; sh:in () .", "no-focus", "sh:targetClass fg:Mark"),
    ],
)
@pytest.mark.thorough(after=5)
def test_one_slip_gets_one_warning_at_its_line(tmp_path, text, rule, said):
    (finding,) = findings_of(SMALL, shapes=[shapes_file(tmp_path, text)])
    assert (finding.severity, finding.line, finding.rule) == ("warning", 3, f"shape-{rule}")
    assert said in finding.message + finding.mend


def test_sound_shapes_in_several_files_get_no_warning(tmp_path):
    main = f"""<> owl:imports <parts.ttl>, <https://w3id.org/fondsgraph/ontology> .
        {UNITS} sh:node ex:titled ; sh:name "Units" ; rdfs:comment "Ours." ; ex:approved true .
        ex:t sh:targetClass fg:ArhinetDocument ; sh:closed true ;
            sh:property [ sh:path rdf:type ] ."""
    parts = "ex:titled sh:property [ sh:path rico:title ; sh:minCount 1 ; dash:editor dash:Text ] ."
    files = [shapes_file(tmp_path, main), shapes_file(tmp_path, parts, "parts.ttl")]
    assert findings_of(SMALL, shapes=files) == []


def test_a_term_that_our_readers_write_is_never_called_unknown(tmp_path):
    graphs = [fondsgraph.read(file) for file in DATA.glob("*.xml")]
    properties = {predicate.n3() for graph in graphs for predicate in graph.predicates()}
    text = f"ex:s sh:targetSubjectsOf {', '.join(properties)} ; sh:nodeKind sh:IRI ."
    assert fondsgraph.validate(SMALL, shapes=[shapes_file(tmp_path, text)]).findings == ()
