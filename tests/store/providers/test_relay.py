"""One fondsgraph harvests another. All data is invented, but for the samples."""

import re

import pytest
from lxml import etree

import fondsgraph
from fondsgraph.ingest import relay
from fondsgraph.ingest.xml.parser import parse_xml
from fondsgraph.ontology.iris import Minter
from tests.support import eac, hkb, nsesss
from tests.support.agents import held_by, holder, naming
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.ead import HEADER, component, finding_aid, titled
from tests.support.harvesting import EXAMPLES, Clock, ask, headers_in, replies
from tests.support.relay import assert_same_records, published, servers
from tests.support.round_trip import rows
from tests.support.stores import (
    assert_equals_a_rebuild,
    derived_rows,
    dump_of,
    iris_by_title,
    titles,
)

INTERNAL = 'audience="internal"'
PREFIX = {"metadataPrefix": "fondsgraph"}


@pytest.fixture
def start(tmp_path, monkeypatch):
    Clock(monkeypatch)
    with servers(tmp_path) as start:
        yield start


@pytest.fixture
def source(start):
    return start("source")


@pytest.fixture
def portal(start, source):
    return start("portal").harvests(source)


def follow(portal, source):
    report = portal.sync()
    assert_same_records(source.store, portal.store)
    return report


def aid(*components, key="F1"):
    xml = finding_aid(components="".join(components), header=HEADER.replace("F1", key))
    return xml.replace(b">Top<", f">Top {key}<".encode())


def numbered(title, number, attributes=""):
    did = f"<unitid>{number}</unitid><unittitle>{title}</unittitle><unitdate>1950</unitdate>"
    return f"<c {attributes}><did>{did}</did></c>"


def correct(server, data, name="ead/ZZ-A-F1"):
    (imported,) = server.store.import_(data, replace=name).imported
    assert imported.document.state == "published"


def items(server):
    return b"".join(map(etree.tostring, replies(server.client, "ListRecords", PREFIX)))


def datestamps(server):
    headers = ask(server.client, "ListIdentifiers", PREFIX).iterfind(".//{*}header")
    return {each[0].text: each[1].text for each in headers}


def assert_same_downloads(source, portal):
    query = "SELECT ?u { ?u fg:describedIn ?d }"
    for (iri,) in rows(source.store, query):
        for format_name in ("xml", "ead", "apeead"):
            path = f"/id/{iri.partition('/id/')[2]}?format={format_name}"
            theirs, ours = (each.client.get(path) for each in (source, portal))
            assert ours.status_code == theirs.status_code, path
            if theirs.status_code == 200:
                assert (
                    ours.text.replace(*(f"//{s.folder.name}." for s in (portal, source)))
                    == theirs.text
                ), path


def assert_found_alike(source, portal):
    """Each resource has the same words in the search index, and is listed by the same links."""
    theirs, ours = (derived_rows(each.folder) for each in (source, portal))
    for table, columns in ((1, 3), (2, 2)):
        assert {r[:columns] for r in theirs[table]} ^ {r[:columns] for r in ours[table]} == set()


def test_the_examples_of_every_format_arrive_whole_and_are_served_alike(source, portal):
    source.store.import_(EXAMPLES)
    report = follow(portal, source)
    assert len({each.document.partition("/")[0] for each in report.came}) == 7
    assert portal.store.validate().findings == ()
    assert_same_downloads(source, portal)
    assert_found_alike(source, portal)
    again = portal.sync(full=True)
    assert (again.came, again.changed, again.went) == ((), (), ())
    assert_equals_a_rebuild(portal.store, portal.folder)


@pytest.mark.thorough
def test_other_peoples_files_arrive_whole(source, portal, reference):
    source.store.import_(reference / "samples", publish_anyway=True)
    follow(portal, source)
    assert_same_downloads(source, portal)
    assert_found_alike(source, portal)


def test_an_item_has_nothing_that_is_not_public(source, tmp_path):
    file = tmp_path / "secret-file.xml"
    file.write_bytes(aid(titled("Open"), titled("Secret diary", "", INTERNAL)))
    source.store.import_(aid(titled("Secret plans"), key="Secret"), private=True)
    source.store.import_(file)
    listed = items(source)
    assert b"Open" in listed
    assert not re.search(rb"secret|withheld|internal", listed, re.IGNORECASE)
    before = datestamps(source)
    assert [*before] == ["urn:fondsgraph:document/ead/ZZ-A-F1"]
    correct(source, aid(titled("Open"), titled("Secret letters", "", INTERNAL)))
    source.store.rebuild()
    assert datestamps(source) == before


def test_a_public_part_that_lacks_required_fields_is_published(source, portal):
    master = hkb.object_("O", "U", at="L", access="master")
    data = hkb.document(hkb.institution(), hkb.unit("U"), master, hkb.site("L"))
    source.store.import_(data.replace(b"<Opis>Opis</Opis>", b""), publish_anyway=True)
    follow(portal, source)
    assert b"files.example" not in items(source)
    assert portal.client.get("/id/hkb/unit/U?format=xml").status_code != 200


def test_a_unit_keeps_its_iri_through_whatever_the_source_does(source, portal, tmp_path):
    one, two = tmp_path / "one.xml", tmp_path / "two.xml"
    one.write_bytes(listing(fonds("Mill", *units("Maps", "Deeds", "Bills"))))
    two.write_bytes(listing(fonds("School", *units("Diaries"), number=2)))
    source.store.import_(one, two)
    follow(portal, source)
    before = iris_by_title(portal.store)
    one.write_bytes(listing(fonds("Mill", *units("Letters", "Bills", "Maps"))))
    two.write_bytes(listing(fonds("School", *units("Diaries", "Deeds"), number=2)))
    source.store.import_(one, two)
    assert len(follow(portal, source).changed) == 2
    after = iris_by_title(portal.store)
    assert [after[t] for t in ("Mill", "Maps", "Bills")] == [
        before[t] for t in ("Mill", "Maps", "Bills")
    ]
    assert "@2" in after["Letters"]


def test_what_is_withdrawn_goes_and_is_open_again_under_its_iri(source, portal):
    whole = aid(numbered("Maps", 1), numbered("Diary", 2))
    source.store.import_(whole)
    follow(portal, source)
    before = iris_by_title(portal.store)
    correct(source, aid(numbered("Maps", 1), numbered("Diary", 2, INTERNAL)))
    follow(portal, source)
    assert "Diary" not in titles(portal.store)
    correct(source, whole)
    follow(portal, source)
    for take_away in (source.store.unpublish, source.store.remove):
        take_away("ead/ZZ-A-F1")
        assert len(follow(portal, source).went) == 1
        assert published(portal.store) == set()
        source.store.import_(whole)
        source.store.publish("ead/ZZ-A-F1")
        follow(portal, source)
        assert iris_by_title(portal.store) == before


@pytest.mark.parametrize("close", ["unpublish", "remove"])
def test_what_a_steward_of_the_portal_closed_stays_closed(source, portal, close):
    mill, school = fonds("Mill", *units("Maps")), fonds("School", number=2)
    source.store.import_(listing(mill, school))
    follow(portal, source)
    getattr(portal.store, close)("arhinet/7-1")
    correct(source, listing(fonds("Mill", *units("Maps", "Deeds")), school), "arhinet/7-1")
    portal.sync()
    source.store.unpublish("arhinet/7-1")
    portal.sync()
    source.store.publish("arhinet/7-1")
    portal.sync()
    assert titles(portal.store) == []
    source.store.import_(listing(school))
    assert len(source.store.documents()) == 2
    portal.sync()
    assert titles(portal.store) == []


def test_a_stewards_edit_holds_back_no_withdrawal_and_its_marks_stay(source, portal):
    def version(first, diary="", bills=""):
        return aid(numbered(first, 1), numbered("Diary", 2, diary), numbered("Bills", 3, bills))

    source.store.import_(version("Maps"))
    follow(portal, source)
    correct(portal, version("Old maps", bills=INTERNAL))
    portal.sync(full=True)
    assert titles(portal.store) == ["Diary", "Old maps", "Top F1"]
    correct(source, version("Maps", diary=INTERNAL))
    (changed,) = portal.sync().changed
    assert "revision 2" in str(changed.notes[-1])
    assert titles(portal.store) == ["Maps", "Top F1"]
    correct(source, version("Maps"))
    portal.sync()
    assert titles(portal.store) == ["Diary", "Maps", "Top F1"]


def test_a_unit_whose_own_box_is_withheld_takes_none_from_above(source, portal):
    box = '<container type="box" {}>{}</container>'.format
    lower = component(f"<unittitle>Diary</unittitle>{box(INTERNAL, 2)}")
    source.store.import_(aid(component(f"<unittitle>Papers</unittitle>{box('', 1)}", lower)))
    follow(portal, source)
    assert rows(portal.store, "SELECT ?t { ?u fg:doesNotInherit ?x ; rico:title ?t }") == [
        ("Diary",)
    ]


def test_entities_of_several_files_keep_their_links_and_follow_a_closed_parent(source, portal):
    source.store.import_(
        hkb.document(hkb.unit("B", "A"), hkb.object_("O", "B")), publish_anyway=True
    )
    source.store.import_(hkb.document(hkb.institution(ties=["J"])), publish_anyway=True)
    source.store.import_(hkb.document(hkb.institution("J")))
    (parent,) = source.store.import_(hkb.document(hkb.unit("A"))).imported
    follow(portal, source)
    name = parent.document.name
    correct(source, hkb.document(hkb.unit("A", status="u izradi")), name)
    follow(portal, source)
    assert "Naziv B" not in titles(portal.store)
    correct(source, hkb.document(hkb.unit("A")), name)
    follow(portal, source)
    portal.store.unpublish(name)
    assert titles(portal.store) == []
    portal.store.publish(name)
    assert_same_records(source.store, portal.store)


def test_a_record_that_was_published_without_its_parent_does_not_wait_again(source, portal):
    data = hkb.document(hkb.unit("B", "A"))
    (orphan,) = source.store.import_(data, publish_anyway=True).imported
    source.store.publish(orphan.document.name, anyway=True)
    follow(portal, source)
    assert titles(portal.store) == ["Naziv B"]


def test_an_entity_of_two_lists_follows_the_withdrawal_of_the_later(source, portal):
    source.store.import_(nsesss.seznam(nsesss.decided("E1", nsesss.SELECT)))
    later = {"ID": "list-2", "datumVytvoreni": "2025-01-01T00:00:00Z"}
    (second,) = source.store.import_(
        nsesss.seznam(nsesss.decided("E1", nsesss.DESTROY), **later)
    ).imported
    follow(portal, source)
    source.store.unpublish(second.document.name)
    follow(portal, source)


def test_what_stewards_do_to_agents_arrives_and_can_be_undone(source, portal):
    store, agents = source.store, source.store.agents
    dao = '<dao xlink:href="scans/1.jpg"/>'
    store.import_(naming("ZZ-B", "Miller, Ann", "Novak, Iva"), held_by(7), held_by(8))
    store.import_(aid(titled("Photo", dao)), hkb.document(hkb.institution()))
    follow(portal, source)
    steps = [
        lambda: agents.describe(holder(7), name="Town Archive", history="Founded in 1900."),
        lambda: agents.describe("Miller, Ann", kind="family", links=["https://viaf.org/viaf/1"]),
        lambda: agents.describe("Archive", object_base="https://scans.example/"),
        lambda: agents.describe(holder(7), isil="HR-Town"),
        lambda: agents.merge(holder(8), holder(7)),
        lambda: agents.merge("Novak, Iva", "Miller, Ann"),
        lambda: agents.merge(holder(7), "hkb/institution/I"),
    ]
    changes = []
    for step in steps:
        changes.append(step())
        assert follow(portal, source).changed
    assert_same_downloads(source, portal)
    moved = portal.client.get(f"/id/{holder(8)}")
    assert (moved.status_code, moved.location.partition("/id/")[2]) == (301, "hkb/institution/I")
    for change in reversed(changes):
        agents.undo(change.number)
        follow(portal, source)
    for undo in (False, True):
        store.same_agent(holder(7), holder(8), undo=undo)
        assert follow(portal, source).changed


def test_an_authority_record_is_linked_corrected_and_withdrawn(source, portal):
    def with_life(text):
        return eac.record(description=f"<biogHist><p>{text}</p></biogHist>")

    source.store.import_(naming("ZZ-A", '<persname authfilenumber="P1">Miller, A.</persname>'))
    (record,) = source.store.import_(with_life("A baker.")).imported
    follow(portal, source)
    assert rows(portal.store, "SELECT ?h { ?u rico:hasCreator/rico:history ?h }") == [("A baker.",)]
    correct(source, with_life("A miller."), record.document.name)
    follow(portal, source)
    portal.store.unpublish(record.document.name)
    assert b"A miller." not in dump_of(portal.store)
    portal.store.publish(record.document.name)
    source.store.unpublish(record.document.name)
    follow(portal, source)


def test_an_agent_has_the_label_of_the_source_in_whatever_order_its_documents_come(source, portal):
    def citing(agency, name):
        return naming(agency, f'<persname source="viaf" authfilenumber="12345">{name}</persname>')

    (first,) = source.store.import_(citing("ZZ-A", "Miller, Ann"), private=True).imported
    source.store.import_(citing("ZZ-B", "Müller, Anna"))
    follow(portal, source)
    for change in (source.store.publish, source.store.unpublish):
        change(first.document.name)
        follow(portal, source)


def test_a_change_of_either_base_doubles_and_loses_nothing(source, portal):
    source.store.import_(aid(titled("Maps")), held_by(7))
    follow(portal, source)
    portal.store.unpublish("arhinet/7-1")
    before = iris_by_title(portal.store)
    source.store.configure("base-iri", "https://moved.example/archive/")
    assert not any(is_gone for _, is_gone in headers_in(ask(source.client, "ListRecords", PREFIX)))
    report = portal.sync()
    assert (report.came, report.went, iris_by_title(portal.store)) == ((), (), before)
    portal.store.configure("base-iri", "https://moved.example/portal/")
    portal.store.publish("arhinet/7-1")
    follow(portal, source)
    query = "SELECT ?link { ?unit rico:title 'Maps' ; fg:atProvider ?link }"
    assert rows(portal.store, query) == [(iris_by_title(source.store)["Maps"],)]


def test_a_source_without_a_base_is_linked_where_it_was_reached(start):
    source = start("source", has_base=False)
    portal = start("portal", has_base=False).harvests(source)
    source.store.import_(held_by(7))
    follow(portal, source)
    page = portal.client.get("/id/arhinet/7/1?format=html").text
    assert f'href="{source.address}id/arhinet/7/1"' in page


def test_two_sources_with_the_same_paths_stay_apart(start, source, portal):
    other = start("other")
    portal.harvests(other)
    for server, name in ((source, "Ann Miller"), (other, "Iva Novak")):
        work = hkb.unit("B", "A", responsible=["1"], authors=[("1", name)])
        files = hkb.document(work), hkb.document(hkb.institution(), hkb.unit("A"))
        server.store.import_(*(f.replace(b"Naziv ", f"{name} ".encode()) for f in files))
        server.store.import_(eac.record(eac.name(f"Record of {name}")))
    portal.sync()
    portal.store.import_(hkb.document(hkb.institution(), hkb.unit("A")), new=True)
    query = """SELECT ?above ?holder ?author { ?unit rico:hasCreator/rico:name ?author ;
        rico:isDirectlyIncludedIn [ rico:title ?above ; rico:hasOrHadHolder/rico:name ?holder ] }"""
    assert sorted(rows(portal.store, query)) == [
        (f"{name} A", f"{name} I", name) for name in ("Ann Miller", "Iva Novak")
    ]
    assert len(rows(portal.store, "SELECT DISTINCT ?a { ?record fg:describesAgent ?a }")) == 2
    for each in source.store.documents():
        source.store.unpublish(each.name)
    portal.sync()
    assert titles(portal.store) == ["Iva Novak A", "Iva Novak B", "Naziv A"]
    assert b"Miller" not in dump_of(portal.store)


def test_a_chain_of_three_passes_on_records_withdrawals_and_what_was_entered(start, source, portal):
    last = start("last").harvests(portal)
    source.store.import_(held_by(7), aid(titled("Maps")))
    follow(portal, source)
    portal.store.agents.describe(holder(7), name="Town Archive")
    follow(last, portal)
    assert_same_downloads(portal, last)
    assert (
        last.client.get("/id/arhinet/7/1?format=xml").data
        == source.store.export("arhinet/7-1").data
    )
    links = rows(last.store, "SELECT ?link { ?unit rico:title 'Maps' ; fg:atProvider ?link }")
    assert sorted(link.split("/")[2] for (link,) in links) == ["portal.example", "source.example"]
    source.store.unpublish("ead/ZZ-A-F1")
    portal.sync()
    follow(last, portal)
    assert titles(last.store) == ["Fonds 7"]


def test_two_servers_that_harvest_each_other_come_to_rest(source, portal):
    source.harvests(portal)

    def settle():
        for server in (portal, source):
            server.sync()
        for report in (portal.sync(), source.sync(), portal.sync()):
            assert (report.came, report.changed, report.went) == ((), (), ())

    def citing(agency, name):
        return naming(agency, f'<persname source="viaf" authfilenumber="12345">{name}</persname>')

    source.store.import_(citing("ZZ-A", "Miller, Ann"))
    portal.store.import_(citing("ZZ-B", "Novak, Iva"))
    settle()
    assert titles(source.store) == titles(portal.store) == ["Of ZZ-A", "Of ZZ-B"]
    source.store.unpublish("ead/ZZ-A-F1")
    source.sync(full=True)
    settle()
    assert b"Miller" not in dump_of(source.store) + dump_of(portal.store)


def test_documents_that_were_imported_before_keep_their_iris(source, portal):
    portal.store.import_(aid(numbered("Maps", 5), numbered("Deeds", 6), numbered("Bills", 7)))
    before = iris_by_title(portal.store)
    source.store.import_(aid(numbered("Maps", 6), numbered("Deeds", 7), numbered("Bills", 8)))
    portal.sync(adopt=True)
    assert iris_by_title(portal.store) == before
    correct(
        source, aid(numbered("Maps", 6), numbered("Deeds", 7), numbered("Bills and receipts", 8))
    )
    portal.sync()
    assert iris_by_title(portal.store)["Bills and receipts"] == before["Bills"]


def test_control_characters_and_a_long_document_arrive(source, portal, monkeypatch):
    monkeypatch.setattr("fondsgraph.store.discovery.relay._CHARACTERS_AN_ELEMENT", 7)
    turtle = fondsgraph.convert(listing(fonds("Mill", unit("A\r\n\t]]>𝒜 "))), "turtle").data
    source.store.import_(turtle.replace(b"Mill", rb"Mi\u0001ll"), held_by(8))
    follow(portal, source)
    assert "Mi\x01ll" in titles(portal.store)
    assert portal.store.export("arhinet/8-1").data == source.store.export("arhinet/8-1").data


def test_a_source_that_is_restored_from_a_backup_is_followed_back(start, source, portal, tmp_path):
    source.store.import_(aid(numbered("Maps", 1)))
    source.store.backup(tmp_path / "restored")
    follow(portal, source)
    correct(source, aid(numbered("Maps", 1), numbered("Deeds", 2)))
    source.store.import_(held_by(7))
    follow(portal, source)
    restored = start("restored", has_base=False)
    portal.store.providers.change("source", restored.oai)
    follow(portal, restored)


def test_a_provider_that_is_added_again_gets_its_iris_back(source, portal):
    source.store.import_(aid(numbered("Maps", 1)), eac.record())
    follow(portal, source)
    portal.store.providers.remove("source", keep_documents=False)
    follow(portal.harvests(source), source)


def test_a_set_selects_documents(start, source):
    source.store.import_(held_by(7), held_by(8))
    portal = start("portal").harvests(source, set="arhinet:8")
    portal.sync()
    assert titles(portal.store) == ["Fonds 8"]


def item_of(server):
    found = ask(server.client, "ListRecords", PREFIX).find(f".//{{{relay.NAMESPACE}}}publication")
    return etree.tostring(found)


def test_an_item_is_stored_only_by_a_sync(source, store):
    source.store.import_(held_by(7))
    (error,) = store.import_(item_of(source)).errors
    assert "provider" in str(error)
    assert store.documents() == []


@pytest.mark.parametrize(
    ("old", "new", "part"),
    [
        (b"server=", b"servant=", "@server"),
        (b"fg:ArhinetDocument", b"fg:Other", "fg:Document"),
        (b"fg:describedIn", b"fg:other", "fg:describedIn"),
        (b"server=", b'address="javascript:x" server=', "@address"),
        (b"@prefix fg:", b"@prefix", "not valid Turtle"),
    ],
)
def test_a_malformed_item_is_refused_with_its_cause(source, old, new, part):
    source.store.import_(held_by(7))
    with pytest.raises(fondsgraph.InputError, match=part):
        fondsgraph.read(item_of(source).replace(old, new))


def test_an_item_says_nothing_of_what_is_not_its_own(source):
    source.store.import_(held_by(7))
    strays = [
        "https://other.example/x",
        *(
            f"https://source.example/id/{p}"
            for p in ("held/1", "ead/1", "document/arhinet/8-1", "arhinet/../x")
        ),
    ]
    added = "".join(f'<{iri}> rico:title "Stray" .\n' for iri in strays)
    root = etree.fromstring(item_of(source))
    root[0].text += added
    document = relay.read_publication(
        parse_xml(etree.tostring(root).decode(), "x").root, "x", Minter()
    )
    assert '"Stray"' not in {value for _, _, value in document.graph}
    assert document.not_carried == {"resources outside the hierarchy": 5}
