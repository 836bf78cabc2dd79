"""The rules across fields and across documents, on both engines."""

import pytest

from tests.support.hkb import (
    description,
    document,
    institution,
    object_,
    project,
    room,
    saved,
    service,
    site,
    unit,
)
from tests.support.round_trip import EXAMPLES, findings_of

# name: the entities, from line 2, and the (line, rule, field) of each finding
WITHIN = {
    "series without a parent": (
        [unit("U", level="serija")],
        [(2, "hkb.unit-without-parent", "HijerarhijskiOdnos")],
    ),
    "level that only contains fond": (
        [unit("U", level="podfond")],
        [(2, "hkb.unit-without-parent", "HijerarhijskiOdnos")],
    ),
    "fonds in capitals": ([unit("U", level=" FOND ")], []),
    "top unit without a holder": (
        [unit("U", holder=None)],
        [(2, "hkb.top-unit-without-holder", "Ustanova")],
    ),
    "object whose grandparent has the unit": (
        [unit("U"), object_("A", "U"), object_("B", parent="A"), object_("C", parent="B")],
        [],
    ),
    "objects without a unit": (
        [object_("A"), object_("B", parent="A")],
        [
            (2, "hkb.top-object-without-unit", "JedinicaGradje"),
            (3, "hkb.object-without-unit", "JedinicaGradje"),
        ],
    ),
    "object below an unknown one": (
        [object_("A", parent="X"), object_("B", parent="A")],
        [(2, "hkb.unknown-object-above", "IdVisegObjekta")],
    ),
    "repeated identifier": (
        [unit("U"), unit("U").replace(">U<", "> U <")],
        [(3, "hkb.repeated-identifier", "Identifikator")],
    ),
    "one identifier for both kinds of location": (
        [room("L"), site("L")],
        [(3, "hkb.repeated-identifier", "Identifikator")],
    ),
    "repeated institution": (
        [institution("J"), institution("J")],
        [(3, "hkb.repeated-identifier", "OznakaUstanove")],
    ),
    "one identifier in different kinds": ([unit("I"), project("I"), site("I")], []),
    "blank identifier": ([project(" ")], [(2, "hkb.blank-identifier", "Identifikator")]),
    "blank author": (
        [unit("U", authors=[("", "Autor A")])],
        [(2, "hkb.blank-author-identifier", "Identifikator")],
    ),
    "years the wrong way round": (
        [unit("U", years=("1950", "1900"))],
        [(2, "start-after-end", "PocetnaGodina")],
    ),
    "object that may join a series": (
        [unit("U"), unit("S", "U"), unit("Z", "U", level="Zbirka"), object_("O", "U", joins="USZ")],
        [(5, "hkb.joins-no-collection", "Pridruzivanje")],
    ),
    "own parent": ([unit("U", "U")], [(2, "cycle", "IdViseJedinice")]),
}
CYCLES = {
    "cycle": (unit, "IdViseJedinice"),
    "hkb.object-cycle": (lambda key, parent: object_(key, "U", parent=parent), "IdVisegObjekta"),
    "hkb.institution-cycle": (institution, "IdViseUstanove"),
    "hkb.location-cycle": (room, "IdViseLokacije"),
    "hkb.project-cycle": (project, "VisiProjekt"),
}
# Every field that refers to something, each with the identifier X. An X of each kind mends them.
REFERRING = [
    unit("U", "X", descriptions="X", responsible="X", project="X", services="X"),
    unit("V", holder="X"),
    description("D", "X", at="X", project="X"),
    object_("O", "X", parent="X", at="X", source="X", joins="X"),
    institution("J", "X", ties="X", projects="X", services="X"),
    room("L", "X", keeper="X", users="X"),
    service("S", units="X", projects="X", at="X"),
    project("P", "X"),
]
REFERRED_TO = [
    unit("X", holder="X", authors=[("X", "Autor A")]),
    description("X", "X"),
    object_("X", "X"),
    institution("X"),
    site("X"),
    service("X"),
    project("X"),
]


def brief(findings):
    return [(finding.line, finding.rule, finding.field) for finding in findings]


def test_the_examples_are_faultless_together():
    assert findings_of(*sorted((EXAMPLES / "data").glob("hkb-*.xml"))) == []


@pytest.mark.thorough(after=3)
@pytest.mark.parametrize("name", WITHIN)
def test_within_a_document(name):
    entities, expected = WITHIN[name]
    assert brief(findings_of(document(*entities, institution()))) == expected


def test_project_dates_are_compared_as_far_as_both_go():
    faulty = [("2009", "2008-12-31"), ("2008-06", "2008-05-31"), ("2008-05-02Z", "2008-05-01")]
    faulty += [("12000", "9999"), ("2008-06-05:00", "2008-05")]
    sound = [("2008-05", "2008"), ("2008", "2008-01-01"), ("2008-05:00", "2008-01"), (None, "2008")]
    projects = [project(f"P{n}", start=a, end=b) for n, (a, b) in enumerate(faulty + sound)]
    assert brief(findings_of(document(*projects))) == [
        (line, "hkb.project-start-after-end", "Pocetak") for line in range(2, 2 + len(faulty))
    ]


@pytest.mark.parametrize("together", [True, False], ids=["in one file", "across files"])
def test_cycles_in_every_hierarchy(together, tmp_path):
    halves = [[make(a, b) for make, _ in CYCLES.values()] for a, b in ("AB", "BA")]
    below = [make("C", "A") for make, _ in CYCLES.values()]
    rest = [*below, unit("U"), institution()]
    if together:
        files = [saved(tmp_path, "a.xml", *halves[0], *halves[1], *rest)]
    else:
        files = [saved(tmp_path, "a.xml", *halves[0], *rest), saved(tmp_path, "b.xml", *halves[1])]
    found = findings_of(*files)
    assert [(f.rule, f.field) for f in found] == 2 * [(r, f) for r, (_, f) in CYCLES.items()]
    assert {finding.severity for finding in found} == {"violation"}


def test_every_unknown_reference_is_a_warning_at_its_line():
    xml = document(*REFERRING).replace(b"><", b">\n<")
    lines = [n for n, line in enumerate(xml.splitlines(), 1) if b">X<" in line]
    found = findings_of(xml)
    assert [(f.line, f.severity, f.value) for f in found] == [(n, "warning", "X") for n in lines]


def test_an_entity_of_another_kind_is_not_the_target():
    found = findings_of(document(unit("U", project="I"), institution()))
    assert brief(found) == [(2, "hkb.unknown-project", "Projekt")]


@pytest.mark.parametrize("order", [1, -1], ids=["references first", "targets first"])
def test_references_resolve_in_any_order_of_import(order, store):
    for entities in [REFERRING, REFERRED_TO][::order]:
        store.import_(document(*entities))
    assert store.validate().findings == ()
    assert [info.state for info in store.documents()] == ["published", "published"]


def test_the_store_finds_what_only_several_documents_show(store, tmp_path):
    first = [unit("A", years=("1900", "1950")), object_("O", parent="P"), institution()]
    second = [unit("B", "A", years=("1890", "1950")), object_("P"), institution()]
    store.import_(saved(tmp_path, "a.xml", *first))
    store.import_(saved(tmp_path, "b.xml", *second))
    found = store.validate().findings
    assert [(f.file[-5:], f.line, f.rule, f.severity) for f in found] == [
        ("a.xml", 3, "hkb.object-without-unit", "violation"),
        ("b.xml", 2, "start-outside-parent", "warning"),
        ("b.xml", 3, "hkb.top-object-without-unit", "violation"),
        ("b.xml", 4, "hkb.described-twice", "warning"),
    ]
    assert store.validate(engine="pyshacl").findings == found


def test_two_files_that_begin_with_the_same_unit(tmp_path):
    one = saved(tmp_path, "a.xml", unit("U"), institution())
    other = saved(tmp_path, "b.xml", unit("U"), unit("V"))
    assert brief(findings_of(one, other)) == [(2, "hkb.described-twice", "Identifikator")]


def test_messages_name_the_element_and_come_in_croatian():
    xml = document(unit("U", "X")).replace(b"<RedniBroj>1</RedniBroj></Hij", b"</Hij")
    missing, unknown = findings_of(xml, lang="hr")
    assert "HijerarhijskiOdnos" in missing.message
    assert "JedinicaGradje-" not in missing.message
    assert unknown.message.startswith("Nijedan zapis JedinicaGradje")
    assert unknown.mend.startswith("Ispravite")
