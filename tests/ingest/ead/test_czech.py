"""The Czech national profile of EAD3. All but the reference samples are invented."""

from pathlib import Path

import pytest
from rdflib import RDF

import fondsgraph
from tests.support.ead import FG, RICO, exported, found, official_schema
from tests.support.identity import Desk

CASES = Path(__file__).parents[2] / "fixtures" / "values"
FIRST = (CASES / "czech-profile.xml").read_text(encoding="utf-8")
UUID = "22222222-2222-4222-8222-222222222222"
POINTER = '<descriptivenote><p><ptr target="ap1"/></p></descriptivenote>'


def changed(*pairs, text=FIRST):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return text


def with_entity(kind, attributes=""):
    entity = f'<ent xmlns="http://cam.tacr.cz/2019" euid="{UUID}" ent="{kind}"/>'
    source = f'<source id="ap1" {attributes}><objectxmlwrap>{entity}</objectxmlwrap></source>'
    return changed(
        *("</control>", f"<sources>{source}</sources></control>"),
        *("</relationentry>", f"</relationentry>{POINTER}"),
    )


def of_item(text, path):
    graph = fondsgraph.read(text.encode())
    (item,) = graph.subjects(RICO.isDirectlyIncludedIn)
    return sorted(map(str, graph.objects(item, path)))


def imported(tmp_path, *texts):
    desk = Desk(tmp_path)
    for number, text in enumerate(texts):
        (desk.folder / f"{number}.xml").write_text(text, encoding="utf-8")
        desk.run(f"import {number}.xml")
    return desk


def test_the_holder_the_author_the_size_and_the_scan_are_read():
    holder = RICO.isDirectlyIncludedIn / RICO.hasOrHadHolder / RICO.name
    assert of_item(FIRST, holder) == ["Archiv v Příkladově"]
    assert of_item(FIRST, RICO.hasCreator / RICO.name) == ["Vymyšlený, Karel"]
    assert of_item(FIRST, FG.physicalDimensions) == ["height 300 mm", "width 210 mm"]
    assert of_item(FIRST, RICO.hasOrHadDigitalInstantiation / RICO.identifier) == ["scan-7"]
    assert not fondsgraph.validate(FIRST.encode()).findings


@pytest.mark.parametrize("has_number", [True, False])
def test_another_output_is_the_next_revision(tmp_path, has_number):
    again = (CASES / "czech-profile-again.xml").read_text(encoding="utf-8")
    texts = [FIRST, again.replace("archive.example", "national.example")]
    if not has_number:
        texts = [text.replace("CZ_MVCR_FINDING_AID_ID", "INTERNAL_REV_ID") for text in texts]
    (info,) = imported(tmp_path, *texts).store.documents()
    assert (info.revision, info.state) == (2, "published")
    assert info.name.startswith("ead/999000010-12" if has_number else "ead/999000010-11111111")


def test_another_finding_aid_of_the_same_fonds_is_kept_beside_it(tmp_path):
    item = "<c><did><unittitle>Mapa náhonu</unittitle></did></c>"
    other = changed(">12<", ">13<").partition("<dsc>")[0] + f"<dsc>{item}</dsc></archdesc></ead>"
    assert imported(tmp_path, FIRST, other).states == ["published"] * 2


def test_other_ead3_has_no_holder_by_its_header():
    text = FIRST.replace("CZ_MVCR", "OTHER")
    assert of_item(text, RICO.isDirectlyIncludedIn / RICO.hasOrHadHolder) == []


def test_units_need_no_title_and_the_fonds_has_that_of_the_header():
    text = changed("<unittitle>Mlýn Lhotka</unittitle>", "<unitdate>1890</unitdate>")
    assert of_item(text, RICO.isDirectlyIncludedIn / RICO.title) == ["Mlýn Lhotka"]
    bare = changed("</dsc>", '<c level="series"><did/></c></dsc>')
    assert not fondsgraph.validate(bare.encode()).findings


def test_the_reference_code_is_the_one_that_the_profile_calls_so():
    kinds = {"ID": f"uuid-{UUID}", "INV_CISLO": "4", "REFERENCNI_OZNACENI": "CZ9//1"}
    unitids = "".join(f'<unitid localtype="{kind}">{text}</unitid>' for kind, text in kinds.items())
    assert of_item(changed("<dao ", f"{unitids}<dao "), RICO.identifier) == ["CZ9//1"]


def test_pointers_to_one_entity_give_one_agent():
    name = '<persname localtype="ORIGINATOR"><part><ref target="ap1">Mlynář</ref></part></persname>'
    text = changed(
        "<dao ", f"<origination>{name}</origination><dao ", text=with_entity("PERSON_INDIVIDUAL")
    )
    assert len(of_item(text, RICO.hasCreator)) == 1
    assert of_item(text, RICO.hasCreator / RICO.identifier) == [UUID]
    assert str(RICO.Person) in of_item(text, RICO.hasCreator / RDF.type)
    assert not fondsgraph.validate(text.encode()).findings


@pytest.mark.parametrize(
    ("code", "title", "link"),
    [
        ("LYRICIST", "textař", RICO.hasCreator),
        ("RECIPIENT", "příjemce", RICO.hasAddressee),
        ("SEALER", "pečetitel", RICO.isRelatedTo),
    ],
)
def test_only_a_creating_role_gives_a_creator(code, title, link):
    text = changed("AUTHOR", code, '"autor"', f'"{title}"')
    assert of_item(text, link / RICO.name) == ["Vymyšlený, Karel"]
    assert bool(of_item(text, RICO.hasCreator)) == (link == RICO.hasCreator)


def test_a_place_keeps_its_role_in_a_note():
    text = changed(
        *("cpfrelation", "resourcerelation", "AUTHOR", "PLACE_ORIGIN", '"autor"', '"místo vzniku"'),
        *("Vymyšlený, Karel", "Lhotka"),
        text=with_entity("GEO_UNIT"),
    )
    assert str(RICO.Place) in of_item(text, RICO.hasOrHadSubject / RDF.type)
    assert of_item(text, RICO.note) == ["místo vzniku: Lhotka"]


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize(
    ("text", "word"),
    [
        (changed("<relation ", '<relation audience="internal" '), "Karel"),
        (changed("<relations", '<relations audience="internal"'), "Karel"),
        (changed("<relationentry", '<relationentry audience="internal"'), "Karel"),
        (changed("<dao ", '<dao audience="internal" '), "scan-7"),
        (changed("<dao ", '<didnote localtype="INTERNAL">Plíseň</didnote><dao '), "Plíseň"),
        (changed("<control", '<control audience="internal"'), "Příkladově|999000010"),
        (with_entity("PERSON_INDIVIDUAL", 'audience="internal"'), UUID),
    ],
    ids=["relation", "relations", "entry", "dao", "note", "header", "source"],
)
def test_what_is_restricted_is_not_public(tmp_path, text, word):
    desk = imported(tmp_path, text)
    assert "Opis listiny" in desk.titles
    assert not desk.shows(word)


def test_a_unit_that_the_profile_would_open_again_stays_withheld_with_a_warning(tmp_path):
    text = changed("<dsc>", '<dsc audience="internal">', "<c ", '<c audience="external" ')
    (finding,) = fondsgraph.validate(text.encode()).findings
    assert finding.rule == "ead-external-in-internal"
    assert imported(tmp_path, text).titles == ["Mlýn Lhotka"]


def test_it_is_written_as_valid_ead(reference):
    root = exported(with_entity("PERSON_INDIVIDUAL").encode())
    assert found(root, "//e:origination/e:persname/@role") == ["AUTHOR"]
    assert found(root, "//e:dao/@altrender") == ["{identifier=scan-7}"]
    official_schema(reference).assertValid(root)


def test_real_files_get_no_warning_but_for_a_date_in_words(reference):
    report = fondsgraph.validate(reference / "samples" / "ead-czech")
    assert report.files == 2
    assert {finding.field for finding in report.findings} <= {"unitdate"}
