"""The word "tajna" is planted in all that must be withheld, identifiers included."""

import random
import re
from itertools import permutations

import pytest
from lxml import etree

import fondsgraph
from tests.support import hkb_fields
from tests.support.hkb import (
    description,
    document,
    institution,
    object_,
    room,
    saved,
    service,
    site,
    unit,
)
from tests.support.round_trip import rows
from tests.support.stores import assert_equals_a_rebuild, derived_rows, dump_of, indexed_triples


def shown(store):
    query = "SELECT ?id { ?entity fg:describedIn ?document ; rico:identifier ?id }"
    return {key for (key,) in rows(store, query)}


def planted(store):
    """The planted words that a dump or a query gives away."""
    public = dump_of(store).decode() + " ".join(indexed_triples(store))
    return set(re.findall(r"tajna\w*", public))


def family(status):
    """A unit of this status, what hangs on it, and the public things that point to those."""
    return [
        [unit("tajna1", "U", status=status, authors=[("A", "tajna2"), ("tajna3", "Autor")])],
        [
            unit("tajna4", "tajna1"),
            description("tajna5", "tajna1", at="tajna8"),
            object_("tajna7", parent="tajna6"),
            object_("O", "tajna1", "U", source="tajna6", joins=["tajna4"]),
        ],
        [
            unit("U", descriptions=["tajna5"], responsible=["A"]),
            object_("tajna6", "tajna1", "tajna4", at="tajna8"),
            site("tajna8"),
            service("S", units=["tajna4", "U", "tajna1", "tajna4"]),
            institution(),
        ],
    ]


FAMILY_WORDS = {f"tajna{n}" for n in range(1, 9)}
PUBLIC_FAMILY = {"U", "O", "S", "I"}


@pytest.mark.parametrize("order", list(permutations(range(3))), ids=str)
@pytest.mark.thorough(after=1)
def test_a_draft_takes_its_dependants_in_any_order_of_import(order, store, tmp_path):
    for index in order:
        store.import_(saved(tmp_path, f"{index}.xml", *family("nacrt")[index]))
    assert (planted(store), shown(store)) == (set(), PUBLIC_FAMILY)
    store.import_(saved(tmp_path, "0.xml", *family("OBJAVLJEN")[0]))
    assert planted(store) == FAMILY_WORDS
    store.import_(saved(tmp_path, "0.xml", *family("povučen")[0]))
    assert planted(store) == set()
    assert_equals_a_rebuild(store, tmp_path / "store")


@pytest.mark.parametrize("together", [True, False], ids=["in one file", "across files"])
def test_what_is_said_of_a_link_is_withheld_with_its_target(together, store):
    provider = institution(services=["tajna1", "S"])
    for key, words in (("tajna1", "tajna2"), ("S", "javna")):
        link = f"<Identifikator>{key}</Identifikator>"
        provider = provider.replace(link, f"{link}<OpisVeze>{words}</OpisVeze>")
    services = [service("tajna1", status="nacrt"), service("S")]
    files = [[provider, *services]] if together else [[provider], services]
    for entities in files:
        store.import_(document(*entities))
    assert (planted(store), b"javna" in dump_of(store)) == (set(), True)


def test_in_one_file_the_import_says_what_it_withheld(store, tmp_path):
    (imported,) = store.import_(document(*(e for file in family("nacrt") for e in file))).imported
    assert (planted(store), shown(store)) == (set(), PUBLIC_FAMILY)
    assert "tajna" not in str(derived_rows(tmp_path / "store"))
    assert imported.document.withheld == {
        "hkb-not-released": 1,
        "below-withheld": 2,
        "owned-by-withheld": 3,
        "never-public:Vlasnik": 3,
    }
    for everything in (dump_of(store, everything=True), store.export(imported.document.name).data):
        assert set(re.findall(r"tajna\w*", everything.decode())) == FAMILY_WORDS


@pytest.mark.parametrize("how", ["private", "violating", "unpublished"])
def test_a_document_that_is_not_public_takes_its_dependants(how, store, tmp_path):
    (top,), *others = family("objavljen")
    store.import_(*(document(*entities) for entities in others))
    if how == "violating":
        top = top.replace("<Opis>Opis</Opis>", "")
    store.import_(saved(tmp_path, "top.xml", top), private=how == "private")
    if how == "unpublished":
        store.unpublish("top.xml")
    assert (planted(store), shown(store)) == (set(), PUBLIC_FAMILY)
    store.publish("top.xml", anyway=True)
    assert planted(store) == FAMILY_WORDS


def test_removing_a_draft_does_not_publish_what_hung_on_it(store, tmp_path):
    store.import_(*(saved(tmp_path, f"{n}.xml", *e) for n, e in enumerate(family("nacrt"))))
    store.remove("0.xml")
    assert (planted(store), shown(store)) == (set(), PUBLIC_FAMILY)


def test_what_hung_on_a_draft_stays_withheld_when_a_correction_drops_it(store, tmp_path):
    kept = [unit("U"), unit("V")]
    store.import_(saved(tmp_path, "a.xml", *kept, unit("tajna1", "U", status="nacrt")))
    store.import_(saved(tmp_path, "b.xml", unit("tajna2", "tajna1")))
    store.import_(saved(tmp_path, "a.xml", *kept))
    assert (planted(store), shown(store)) == (set(), {"U", "V"})


@pytest.mark.parametrize("how", ["removed", "corrected"])
def test_a_location_stays_withheld_when_its_restricted_object_goes(how, store, tmp_path):
    restricted = object_("O", "U", at="tajna", access="ograničeno")
    store.import_(document(site("tajna")), saved(tmp_path, "a.xml", unit("U"), restricted))
    if how == "removed":
        store.remove("a.xml")
    else:
        store.import_(saved(tmp_path, "a.xml", unit("U")))
    assert planted(store) == set()


def test_every_field_of_a_draft_and_every_private_field(store):
    drafts = [f for f in hkb_fields.ROOT.fields if "Zapis" in f.type.elements]
    entities = [hkb_fields.entity(field, hkb_fields.all_of_it, "tajna") for field in drafts]
    for path in hkb_fields.field_paths():
        if path[0] in drafts and getattr(path[-1].type, "kind", "") in ("text", "term", "url"):
            hkb_fields.at(entities[drafts.index(path[0])], path).text += "tajna"
    root = etree.fromstring(hkb_fields.with_targets(entities))
    for element in root.iter("{*}Vlasnik", "{*}Zaduzenje"):
        element.text = "tajna"
    store.import_(etree.tostring(root))
    assert (planted(store), shown(store)) == (set(), {"1", "2"})


def test_draft_institutions_and_services(store):
    store.import_(
        document(unit("U", holder="tajna1", services=["tajna3"]), room("L", users=["tajna2"]))
    )
    store.import_(
        document(institution("tajna2", "tajna1"), institution(ties=["tajna1"], services=["tajna3"]))
    )
    store.import_(
        document(institution("tajna1", status="nacrt"), service("tajna3", status="nacrt"))
    )
    assert (planted(store), shown(store)) == (set(), {"U", "L", "I"})


@pytest.mark.parametrize("order", [1, -1], ids=["objects first", "locations first"])
def test_the_location_of_a_restricted_object(order, store, tmp_path):
    def objects(access):
        restricted = [
            object_(k, "U", at=at, access=access) for k, at in [("O1", "tajna1"), ("O2", "L")]
        ]
        return saved(tmp_path, "objects.xml", unit("U"), *restricted, object_("O3", "U", at="L"))

    locations = document(site("tajna1"), room("L"), site("unused"), institution())
    for source in [objects("ograničeno"), locations][::order]:
        store.import_(source)
    assert (planted(store), shown(store)) == (set(), {"U", "O1", "O2", "O3", "L", "unused", "I"})
    assert rows(store, "SELECT ?id { ?o rico:hasOrHadLocation ?l ; rico:identifier ?id }") == [
        ("O3",)
    ]
    store.import_(objects("korisnička kopija"))
    assert planted(store) == {"tajna1"}


def test_a_restricted_object_in_an_unpublished_document_hides_its_location(store):
    store.import_(document(site("tajna"), unit("U"), institution()))
    store.import_(document(object_("O", "U", at="tajna", access="ograničeno")), private=True)
    assert (planted(store), shown(store)) == (set(), {"U", "I"})


def test_faulty_values_withhold_when_published_anyway(store):
    twice = "<Status>objavljen</Status><Status>nacrt</Status>"
    xml = document(
        unit("U"),
        unit("tajna1", status=None),
        unit("tajna2", status=" "),
        unit("tajna3").replace("<Status>objavljen</Status>", twice),
        object_("O1", "U", at="tajna4", access="Ograničeno"),
        object_("O2", "U", at="tajna4", access=None),
        site("tajna4"),
        site("tajna4"),
        object_("tajna5"),
        description("tajna6", None),
    )
    store.import_(xml, publish_anyway=True)
    assert (planted(store), shown(store)) == (set(), {"U", "O1", "O2"})


def test_the_later_of_two_descriptions_decides(store, tmp_path):
    earlier = [object_("tajna1", "U"), object_("O", "U", at="tajna2"), unit("tajna3", "U")]
    later = [
        unit("tajna4", "U", status="nacrt"),
        unit("tajna3", "tajna4"),
        object_("tajna1", "tajna4"),
        object_("O", "U", at="tajna2", access="ograničeno"),
    ]
    store.import_(document(unit("U"), unit("V"), institution(), site("tajna2"), *earlier))
    store.import_(saved(tmp_path, "later.xml", *later))
    assert len(store.documents()) == 2
    assert (planted(store), shown(store)) == (set(), {"U", "V", "I", "O"})


def test_a_withheld_unit_is_marked_in_rdf():
    graph = fondsgraph.read(document(unit("U"), unit("V", status="nacrt")))
    query = "SELECT ?id { ?unit fg:withheld ?why ; rico:identifier ?id }"
    assert [str(row.id) for row in graph.query(query)] == ["V"]


def random_collection(rng):
    """Entities by identifier, and those that should be public, worked out from the top down."""
    entities, public, users = {}, set(), {f"L{n}x": [] for n in range(4)}
    for n in range(8):
        key, parent = f"U{n}x", rng.choice([None, *entities])
        status = rng.choice(["objavljen"] * 3 + ["nacrt"])
        entities[key] = unit(key, parent, status=status)
        public |= {key} if status == "objavljen" and parent in (None, *public) else set()
    units, objects, given_away = list(entities), [], set()
    for n in range(8):
        key, parent, at = f"O{n}x", rng.choice([None, None, *objects]), rng.choice(list(users))
        owners = rng.sample(units, rng.randint(0 if parent else 1, 2))
        access = rng.choice(["korisnička kopija", "master", "ograničeno"])
        entities[key] = object_(key, *owners, parent=parent, at=at, access=access)
        objects.append(key)
        if parent in (None, *public) and (not owners or public.intersection(owners)):
            public.add(key)
        users[at].append(key in public)
        given_away |= {at} if access != "korisnička kopija" else set()
    entities |= {key: site(key) for key in users}
    used = {key for key, open_ in users.items() if any(open_) or not open_}
    return entities, public | (used - given_away)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.thorough(after=3)
def test_however_a_collection_is_split_the_same_is_public(seed, store):
    rng = random.Random(seed)
    entities, public = random_collection(rng)
    shuffled = rng.sample(list(entities.values()), len(entities))
    for start in range(3):
        store.import_(document(*shuffled[start::3]))
    assert shown(store) == public
    assert set(re.findall(r"[UOL]\dx", dump_of(store).decode())) == public
