"""Every release must open these stores whole. They hold invented data, and never change."""

import gzip
import json
import re
from hashlib import sha256
from pathlib import Path

import pytest
from werkzeug.test import Client

import fondsgraph
from fondsgraph.schemas.formats import all_reasons
from fondsgraph.store.accounts import people
from fondsgraph.store.accounts.database import AccountsFile
from tests.support.accounts import PASSWORD, add_account, signed_in
from tests.support.arhinet import fonds, listing
from tests.support.round_trip import rows
from tests.support.stores import by_value, dump_of, indexed_triples, iris_by_title, titles

FIXTURES = sorted((Path(__file__).parents[2] / "fixtures/stores").iterdir())
VALUES = Path(__file__).parents[2] / "fixtures/values"


@pytest.fixture(params=FIXTURES, ids=lambda folder: folder.name)
def fixture(request, tmp_path):
    for packed in request.param.glob("*.sqlite.gz"):
        (tmp_path / packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))
    return request.param


# One language was several resources, two terms were outside their domains in RiC-O, a publisher was
# a creator, and a holder was labelled with its code.
CORRECTED = re.compile(
    r"/term/language/uk>|(?:Language|/language)> \S+/term/hkb-language/|hkb-language/.*#Language>"
    r"|#physicalCharacteristicsNote>|#container\S* \S+#textualValue>"
    r"|/language/eng> \S+#prefLabel>"
    r"|/ZB-1\.1> \S+#hasCreator>|/ead-repository/\S+ \S+#label>"
)


def data_in(turtle):
    """Without the code lists, whose labels a release may improve.

    A place in the file that has given way to a stated ordinal is still there, under another term.
    So is a reason to withhold, as its code. A date is inclusive without saying so.
    """
    turtle = turtle.replace(b"fg:sourcePosition", b"fg:position")
    for reason in all_reasons():
        turtle = turtle.replace(f'"{reason.formerly}"'.encode(), f'"{reason.code}"'.encode())
    triples = {each for each in by_value(turtle) if each.startswith("<https://archive.example/")}
    return with_boxes_as_parts({t for t in triples if not t.endswith('#type> "inclusive"')})


def with_boxes_as_parts(triples):
    """The fixtures' units have one box each, and said of a part what the shared box says."""
    links = [each.split() for each in triples if re.search(r"#storedIn> \S+/id/container/", each)]
    return triples | {
        each.replace(box, f"{unit[:-1]}#container>")
        for unit, _, box in links
        for each in triples
        if each.startswith((box, f"{unit} "))
    }


def test_every_revision_and_event_is_there(fixture, tmp_path):
    store = fondsgraph.Store(tmp_path)
    assert json.loads((fixture / "documents.json").read_text()) == {
        info.name: {
            "state": info.state,
            "originals": [
                sha256(store.original(info.name, revision=number)).hexdigest()
                for number in range(1, info.revision + 1)
            ],
            "events": [event.action for event in store.history(info.name)],
        }
        for info in store.documents(removed=True)
    }
    assert all(store.export(info.name).data for info in store.documents())
    assert [f.value for f in store.validate().findings if f.severity == "violation"] == ["x"]


def test_its_finding_aid_gains_its_headings_with_no_new_import(fixture, tmp_path):
    query = "SELECT ?label { [] fg:qualifiedValue [ fg:label ?label ; fg:html [] ] }"
    assert rows(fondsgraph.Store(tmp_path), query) == [("History of the company",)]


@pytest.mark.thorough(after=1)
def test_it_shows_what_it_showed_also_after_a_rebuild(fixture, tmp_path):
    store = fondsgraph.Store(tmp_path)
    public, everything = (
        data_in(gzip.decompress((fixture / f"{name}.ttl.gz").read_bytes()))
        for name in ("public", "everything")
    )
    withheld = everything - public
    if fixture.name == "version-1":
        public, everything = (
            {t for t in g if not CORRECTED.search(t)} for g in (public, everything)
        )
    else:  # the name that a steward entered takes the place of these stand-ins
        everything = {t for t in everything if not re.search("holder 90001|creator 90501", t)}
    for _ in range(2):
        assert data_in(dump_of(store, everything=True)) >= everything
        assert indexed_triples(store) >= by_value(dump_of(store))
        assert data_in(dump_of(store)) >= public
        assert not data_in(dump_of(store)) & withheld
        store.rebuild()


def test_it_takes_a_correction(fixture, tmp_path):
    store = fondsgraph.Store(tmp_path)
    (imported,) = store.import_(listing(fonds("Ispravljeni fond", holder=1))).imported
    assert (imported.outcome, imported.document.revision) == ("replaced", 4)
    assert "Poslije" not in titles(store)


def test_it_gets_the_tables_of_a_new_store(fixture, tmp_path):
    def schema(store):
        query = """SELECT m.name, c.cid, c.name, c.type, c."notnull"
            FROM sqlite_master m LEFT JOIN pragma_table_info(m.name) c ORDER BY 1, 2"""
        with store._repository.catalogue.reading() as db:
            return [*map(tuple, db.execute(query))]

    assert schema(fondsgraph.Store(tmp_path)) == schema(fondsgraph.Store(tmp_path / "new"))


def test_deletions_and_accounts_are_kept(fixture, tmp_path):
    client = Client(fondsgraph.create_app(tmp_path))
    statuses = [client.get(f"/id/arhinet/{holder}/1").status_code for holder in (1, 2, 3)]
    assert statuses == [200, 404, 410]
    with AccountsFile(tmp_path).reading() as db:
        assert people.authenticated(db, "steward", PASSWORD).holders is None


def test_a_steward_who_is_bound_to_a_holder_gets_its_documents(fixture, tmp_path):
    if fixture.name == "version-1":
        add_account(tmp_path, "bound", holders=["agent/arhinet-holder/1"])
    client = signed_in(fondsgraph.create_app(tmp_path), "bound")
    statuses = [client.get(f"/workbench/document/arhinet/{n}-1").status_code for n in (1, 2)]
    assert statuses == [200, 404]


def opened(version, folder):
    packed = FIXTURES[0].with_name(f"version-{version}") / "catalogue.sqlite.gz"
    (folder / packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))
    return fondsgraph.Store(folder)


def test_the_files_of_a_store_are_known_again(fixture, tmp_path):
    store = fondsgraph.Store(tmp_path)
    before = store.history()
    for info in store.documents():
        store.import_(store.original(info.name))
    assert store.history() == before


def test_the_migration_enters_the_units_of_version_1_in_the_register(tmp_path):
    store = opened(1, tmp_path)
    before = iris_by_title(store)
    original = store.original("arhinet/90001-1")
    renumbered = re.sub(rb'(?<=Signatura=")(?=[2-9])', b"1", original)
    (imported,) = store.import_(renumbered).imported
    assert imported.units["changed"] > 0
    assert iris_by_title(store) == before


def test_what_version_1_kept_private_stays_so_through_a_correction(tmp_path):
    store = opened(1, tmp_path)
    before = titles(store)
    store.import_(store.original("arhinet/2-1").replace(b"</Naziv>", b".</Naziv>"))
    assert titles(store) == before


def test_the_register_of_version_5_is_kept(tmp_path):
    store = opened(5, tmp_path)
    store.rebuild()
    assert iris_by_title(store)["Pravila"] == "https://archive.example/id/arhinet/4/1/1@2"
    assert "resembles" in str(store.why("Prijepis"))
    assert "waits for" in str(store.why("W1"))
    assert [*store.why("W2").values()] == [[]]
    (imported,) = store.import_(store.original("top.xml"), replace="arhinet/4-1").imported
    assert imported.units["gone"] == 3
    assert "held" not in {info.state for info in store.documents()}


def test_what_stewards_entered_for_agents_is_kept(tmp_path):
    store = opened(5, tmp_path)
    store.rebuild()
    query = """SELECT ?name ?begun { ?fonds rico:identifier "1" ; rico:hasOrHadHolder ?holder .
        ?holder rdfs:label ?name ; rico:beginningDate ?begun }"""
    assert rows(store, query) == [("Ogledni arhiv", "1952")]
    merged = "/id/agent/arhinet-creator/90501"
    client = Client(fondsgraph.create_app(tmp_path))
    assert client.get(merged).status_code == 301
    store.agents.undo(2)
    assert client.get(merged).status_code == 200


def test_a_stewards_own_terms_are_kept(tmp_path):
    store = opened(5, tmp_path)
    store.rebuild()
    assert store.term_lists()["hkb-subject"].terms == ("školstvo", "obrt")


def test_providers_keep_their_documents_and_reports(tmp_path):
    store = opened(6, tmp_path)
    assert {each.name: each.documents for each in store.providers.list()} == {
        "east": 1,
        "north": 2,
        "south": 1,
    }
    assert [each.title for each in store.providers.reports("north")[0].went] == ["Pivovara"]
    query = "SELECT ?link { [] a rico:RecordResource ; fg:atProvider ?link } ORDER BY ?link"
    assert rows(store, query) == [
        ("https://east.example/E1",),
        ("https://south.example/id/arhinet/62/1",),
    ]
    (delivery := tmp_path / "north").mkdir()
    for number in (1, 2, 3):
        (delivery / f"{number}.xml").write_bytes(store.original(f"arhinet/61-{number}"))
    store.providers.change("north", address=delivery)
    (report,) = store.sync("north")
    assert ([each.document for each in report.came], report.unchanged) == (["arhinet/61-3"], 2)
    assert b'mainagencycode="HR-Primjer"' in store.export("arhinet/61-3", "apeead").data


def test_the_migration_makes_the_words_of_a_store_searchable_in_their_other_forms(
    fixture, tmp_path
):
    client = Client(fondsgraph.create_app(tmp_path))
    assert client.get("/search?q=Записник").json["total"] > 0
    assert client.get("/search?q=zapsinici").json["suggestion"] == "zapisnici"


@pytest.fixture
def misread(tmp_path):
    """A store of version 1 with files from fixtures/values, and a marked cover."""
    packed = VALUES / "version-1-catalogue.sqlite.gz"
    (tmp_path / "catalogue.sqlite").write_bytes(gzip.decompress(packed.read_bytes()))
    return fondsgraph.Store(tmp_path)


def test_the_migration_corrects_values(misread):
    def values(title, name):
        return rows(misread, f'SELECT ?v {{ ?unit rico:title "{title}" ; {name} ?v }}')

    assert values("1914 - 18", "fg:endYear") == [("1918",)]
    assert values("after 1945", "fg:endYear") == values("Minutes", "rico:identifier") == []
    assert len(rows(misread, "SELECT ?unit { ?unit fg:linearMetres ?metres }")) == 6
    assert "date-ambiguous" in {finding.rule for finding in misread.validate().findings}


def test_the_migration_withholds_what_was_public_by_mistake(misread):
    for _ in range(2):
        assert not {"Blank audience", "Позначена справа"} & {*titles(misread)}
        misread.rebuild()
    assert misread.why("Позначена справа")


def test_a_finding_aid_that_is_now_known_by_its_number_keeps_its_iris(misread):
    before = iris_by_title(misread)
    assert "aaaaaaaa" in before["Opis listiny"]
    assert rows(misread, 'SELECT ?y { ?u rico:title "Opis listiny" ; fg:startYear ?y }') == [
        ("1890",)
    ]
    (imported,) = misread.import_(VALUES / "czech-profile-again.xml").imported
    assert (imported.outcome, imported.document.revision) == ("replaced", 2)
    assert iris_by_title(misread) == before
