import pytest
from click.testing import CliRunner

import fondsgraph
from benchmarks.aris_corpus import write_table
from fondsgraph.api.aris import transfer_aris
from fondsgraph.cli.aris import aris
from tests.support.aris_tables import row, table
from tests.support.round_trip import EXAMPLES, findings_of, rows

EXAMPLE = EXAMPLES / "data" / "aris-school.csv"


@pytest.fixture(scope="module")
def turtle(tmp_path_factory):
    folder = tmp_path_factory.mktemp("transfer")
    transfer_aris(EXAMPLE, folder)
    return (folder / "description.ttl").read_bytes()


def test_the_table_and_the_written_turtle_are_one_valid_graph(turtle):
    assert set(fondsgraph.read(EXAMPLE)) == set(fondsgraph.read(turtle))
    assert findings_of(EXAMPLE) == findings_of(turtle) == []


@pytest.mark.parametrize("as_turtle", [False, True])
def test_it_is_imported_and_queried_like_the_rest(store, turtle, as_turtle):
    store.import_(turtle if as_turtle else EXAMPLE)
    merged = rows(store, (EXAMPLES / "queries/aris-merged-units.rq").read_text(encoding="utf-8"))
    assert [(signature, count, boxes) for signature, _, count, boxes in merged] == [
        ("SI_PAK/9001/001", "2", "1"),
        ("SI_PAK/9001/002/001/00001", "2", "2, 3"),
    ]
    shared = """
        PREFIX fg: <https://w3id.org/fondsgraph/ontology#>
        PREFIX rico: <https://www.ica.org/standards/RiC/ontology#>
        SELECT ?title ?from ?to (COUNT(?unit) AS ?units) {
          ?top a rico:RecordResource ; rico:title ?title ; rico:hasOrHadHolder ?holder ;
               fg:startYear ?from ; fg:endYear ?to .
          ?unit rico:isDirectlyIncludedIn+ ?top ; fg:topUnit ?top .
        } GROUP BY ?title ?from ?to"""
    assert rows(store, shared) == [("Osnovna šola Zgledna vas", "1952", "1974", "11")]


def test_each_fonds_is_a_document(store, tmp_path):
    write_table(tmp_path / "aris.csv", rows=100, fonds=3)
    done = transfer_aris(tmp_path / "aris.csv", tmp_path / "out")
    store.import_(tmp_path / "out/description.ttl")
    documents = store.documents()
    assert sorted(d.name for d in documents) == [f"aris/SI_PAK-000{n}" for n in (1, 2, 3)]
    assert (done.rows, done.units) == (100, sum(d.units for d in documents))


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ('rico:identifier "SI_PAK/9001/004" ;', "", "aris.signature"),
        ('"SI_PAK/9001/004"', '"SI_PAK/9001/4"', "aris.signature-form"),
        ('"SI_PAK/9001/004"', '"SI_PAK/9001/003"', "aris.repeated-signature"),
        ('title "Redovalnice', 'title "\\tRedovalnice', "aris.title"),
        ("level/item>", "level/case>", "aris.level"),
        ("fg:startYear 1966", 'fg:startYear "okoli 1966"', "aris.start-year"),
        ("fg:endYear 1967", "fg:endYear 1967, 1968", "aris.end-year"),
        ("fg:startYear 1966", "fg:startYear 1968", "start-after-end"),
        ('technicalUnits "5"', "technicalUnits 5", "aris.technical-units"),
        ('"5"^^xsd:decimal', '"-5"^^xsd:decimal', "aris.quantity"),
        ("In <http://localhost:8000/id/aris/SI_PAK/9001/003>", "In <urn:x:none>", "aris.place"),
    ],
)
def test_each_rule_finds_its_fault(turtle, old, new, rule):
    assert old.encode() in turtle
    findings = findings_of(turtle.replace(old.encode(), new.encode()), lang="sl")
    assert {finding.rule for finding in findings} == {rule}
    assert all(finding.line and finding.mend for finding in findings)


def test_a_table_with_no_usable_row_is_reported():
    findings = findings_of(table(row("Dopisi", fonds="x")))
    assert {finding.rule for finding in findings} == {"aris-fonds-number", "aris.one-fonds"}


def test_the_command_says_what_it_did(tmp_path):
    def run(*given):
        (tmp_path / "t.csv").write_bytes(table(*given))
        arguments = [str(tmp_path / "t.csv"), "-o", str(tmp_path / "out")]
        return CliRunner().invoke(aris, arguments, standalone_mode=False)

    first = run(row("Dopisi"), row("Dopisi"))
    assert first.return_value == 0
    assert first.stdout.startswith("2 rows, all accounted for: 2 units, 1 import table")
    assert "1 new, 0 changed, 1 gone" in run(row("Spisi")).stdout
    bad = run(row("Spisi", "mapa"))
    assert (bad.return_value, bad.stdout) == (1, "")
    assert "t.csv:2 (row 2, column F): violation: “mapa” is no known level." in bad.stderr
