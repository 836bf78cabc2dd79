"""A place is a chain of containers, and a box is one resource in its finding aid."""

import pytest
from lxml import etree

import fondsgraph
from fondsgraph.ingest.reader import ReadOptions, read
from fondsgraph.model.document import Source
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.containers import boxes_of, place_text, places_of
from tests.support.ead import HEADER, component, exported, finding_aid, found, official_schema
from tests.support.pages import client_of, facts, page, texts
from tests.support.round_trip import rows
from tests.support.stores import assert_equals_a_rebuild, derived_rows, dump_of

IN = 'audience="internal"'


def c(kind, number, attributes=""):
    return f'<container type="{kind}" {attributes}>{number}</container>'


def unit(title, *containers, below="", attributes=""):
    return component(f"<unittitle>{title}</unittitle>{''.join(containers)}", below, attributes)


def series(title, *places):
    files = (
        unit(
            f"{title}{at}",
            *(c(*each) for each in zip(("box", "folder"), place.split("/"), strict=False)),
        )
        for at, place in enumerate(places, 1)
    )
    return unit(title, below="".join(files), attributes='level="series"')


def units_of(xml):
    graph = read(Source("a.xml", xml), ReadOptions())[0].graph
    return graph, {graph.text(each, v.TITLE): each for each in graph.nodes}


def places(xml, title="A"):
    graph, units = units_of(xml)
    chains = places_of(graph, units[title])
    return [place_text([graph.text(each, v.LABEL) for each in chain]) for chain in chains]


def contents(components):
    """The titles in each box, by the end of its IRI."""
    graph, units = units_of(finding_aid(components=components))
    boxes = {}
    for title, each in units.items():
        for box in boxes_of(graph, each):
            boxes.setdefault(box[:-1].split("/", 6)[6], []).append(title)
    return {box: " ".join(titles) for box, titles in boxes.items()}


CHAINS = {
    "Box 4, folder 14; Reel 2, frame 100-140": [
        *(c("box", 4, 'id="b1"'), c("reel", 2, 'id="b2"')),
        *(c("folder", 14, 'parent="b1"'), c("frame", "100-140", 'parent="b2"')),
    ],
    "Box 7, folder 9; Box 31, folder 2": [
        c("box", 7),
        c("folder", 9),
        c("box", 31),
        c("folder", 2),
    ],
    "Box 1, folder 1; Box 1, folder 2": [c("box", 1), c("folder", 1), c("folder", 2)],
    "Box 1, folder 2, item 3": [c("Box", 1), c("Folder", 2), c("Item", 3)],
    "Box 7; Reel 7": [c("box", 7), c("reel", 7)],
    "Box 1, folder 2": [c("folder", 2), c("box", 1)],
    "Karton 1, mappe 2": [c("Karton", 1, 'id="a"'), c("mappe", 2, 'id="b"')],
    "Box 1; Disk 2": [c("box", 1, 'id="a" label="Text"'), c("disk", 2, 'id="b" label="Audio"')],
    "Box 2, folder 3": [c("box", 2), c("folder", 3, 'parent="missing"')],
    "Box-folder 3/35": [c("box-folder", "3/35")],
    "Box 5, folder 6": ["<container>Box 5</container><container>Folder 6</container>"],
}


@pytest.mark.parametrize("expected", CHAINS)
def test_containers_make_places_also_when_written_and_read_again(expected):
    xml = finding_aid(components=unit("A", *CHAINS[expected]) + unit("B", c("box", 1)))
    assert "; ".join(places(xml)) == expected
    assert "; ".join(places(etree.tostring(exported(xml)))) == expected


def test_what_is_written_is_valid(reference):
    twice = "".join(unit("A", *each) * 2 for each in CHAINS.values())
    official_schema(reference).assertValid(exported(finding_aid(components=twice)))


@pytest.mark.parametrize("pointer", ["box", "holding"])
def test_a_parent_may_be_in_a_later_component(pointer):
    folder = unit("A", c("folder", 3, f'parent="{pointer}"'))
    box = unit("B", c("box", 9, 'id="box"'), attributes='id="holding"')
    assert places(finding_aid(components=folder + box)) == ["Box 9, folder 3"]
    assert contents(folder + box) == {"box/9": "A B"}


def test_parents_in_a_circle_end():
    circle = c("box", 1, 'id="a" parent="b"'), c("folder", 2, 'id="b" parent="a"')
    assert "folder 2" in " ".join(places(finding_aid(components=unit("A", *circle)))).lower()


@pytest.mark.parametrize(
    ("container", "boxes"),
    [
        (c("BOX", 3), ["box/3"]),
        (c("box-folder", "3/35"), ["box/3"]),
        (c("Box/Folder", "3:35"), ["box/3"]),
        (c("box-folder", "3/5-9, 12; 4/1"), ["box/3", "box/4"]),
        (c("box-folder", "3/9-4/1"), ["box/3", "box/4"]),
        (c("boxes", "3–5, 9"), ["box/3", "box/4", "box/5", "box/9"]),
        (c("box", "OV1-OV2"), ["box/OV1", "box/OV2"]),
        (c("box", "2-1"), ["box/2-1"]),
        (c("box", "1-2", 'label="Text [31142054875789]"'), ["box/1-2"]),
        ("<container>Box 3, Folder 4</container>", ["box/3"]),
        (c("folder", 3), []),
    ],
)
def test_the_boxes_that_a_container_means(container, boxes):
    assert [*contents(unit("A", container))] == boxes


def test_numbers_that_start_again_are_other_boxes():
    assert contents(series("A", "1/1", "2/1") + series("B", "1/1")) == {
        "box/1": "A1",
        "box/2": "A2",
        "box/1@2": "B1",
    }
    assert contents(series("A", "1", "2") + series("B", "1", "2"))["box/2@2"] == "B2"


def test_series_may_share_a_box():
    assert contents(series("A", "1/1", "2/1") + series("B", "1/2"))["box/1"] == "A1 B1"
    assert contents(series("A", "1") + series("B", "1", "2"))["box/1"] == "A1 B1"
    assert contents(series("A", "1", "2") + series("B", "3") + series("C", "1"))["box/1"] == "A1 C1"


def test_a_barcode_tells_boxes_apart():
    first, second = (c("box", 1, f'label="Text [3114200{n}]"') for n in (1, 2))
    assert contents(unit("A", first) + unit("B", second) + unit("C", first)) == {
        "box/1": "A C",
        "box/1@2": "B",
    }
    assert contents(unit("A", c("box", 1)) + unit("B", first)) == {"box/1": "A B"}


def test_what_lies_in_a_box_above_is_no_box():
    files = (unit(f"S{n}", c("box", n), below=unit(f"A{n}", c("envelope", 1))) for n in (7, 8))
    assert contents("".join(files)) == {"box/7": "S7", "box/8": "S8"}


def test_a_folder_in_an_internal_box_is_in_no_other():
    containers = c("box", 1), c("box", 2, IN), c("folder", 3)
    xml = finding_aid(components=unit("A", *containers))
    assert places(xml) == places(etree.tostring(exported(xml))) == ["Folder 3", "Box 1"]


def test_two_finding_aids_share_no_box(store):
    for key in ("F1", "F2"):
        header = HEADER.replace("F1", key)
        xml = finding_aid(components=unit(key, c("box", 5)), header=header)
        store.import_(xml.replace(b"Top", key.encode() * 3))
    assert len(rows(store, "SELECT DISTINCT ?box { [] fg:storedIn ?box }")) == 2


def test_a_box_has_a_page_with_what_is_in_it(tmp_path):
    label = 'label="Text [31142054875789]"'
    components = unit("A", c("box", 5, label), c("folder", 1), c("reel", 2))
    client = client_of(tmp_path, finding_aid(components=components + unit("B", c("box", 5, label))))
    hits = client.get("/search?q=31142054875789").json["results"]
    assert [hit["title"] for hit in hits] == ["A", "B"]
    shown = page(client, hits[0]["iri"])
    assert facts(shown)["Container"] == ["Box 5, folder 1; Reel 2"]
    assert "31142054875789" in texts(shown, "//main")[0]
    first, second = client.get(f"{hits[0]['iri']}?format=json").json["places"]
    assert (first["text"], second["text"]) == ("Box 5, folder 1", "Reel 2")
    assert {"A", "B"} <= {*texts(page(client, first["box"]), "//main//a")}
    served = etree.fromstring(client.get(f"{hits[1]['iri']}?format=ead").data)
    assert found(served, "//e:container/@label") == ["Text [31142054875789]"]


def test_a_box_keeps_nothing_of_a_unit_that_the_store_withholds(store, tmp_path):
    closed = c("box", 5, 'id="b" label="zanzibar [zanzibar12345]"'), c("box", "zanzibar")
    others = unit("A", c("folder", 1, 'parent="b"')) + unit("B", c("box-folder", "5/2"))
    opened = unit("A") + unit("B")
    for code, components in (
        ("eng", unit("Closed", attributes=IN) + opened),
        ("ger", unit("Closed", *closed) + others),
    ):
        language = f'<langusage><language langcode="{code}"/></langusage>'
        header = HEADER.replace(
            "</eadheader>", f"<profiledesc>{language}</profiledesc></eadheader>"
        )
        store.import_(finding_aid("<unitid>F 1</unitid>", components=components, header=header))
    assert "zanzibar" not in str([dump_of(store), derived_rows(tmp_path / "store")])
    query = 'SELECT ?t { [] (fg:storedIn|fg:impliedContainer)/rdfs:label "box 5" ; rico:title ?t }'
    assert sorted(rows(store, query)) == [("A",), ("B",)]
    assert_equals_a_rebuild(store, tmp_path / "store")


def test_boxes_come_back_through_rdf():
    xml = finding_aid(components=unit("A", *CHAINS["Box 7, folder 9; Box 31, folder 2"]))
    again = exported(fondsgraph.convert(xml, "turtle").data)
    assert places(etree.tostring(again)) == places(xml)


def test_a_range_does_not_lie_in_one_of_its_boxes():
    xml = finding_aid(components=unit("A", c("box", "42"), c("box", "40-45")))
    assert places(xml) == ["Box 42", "Box 40-45"]
    assert found(exported(xml), "//e:container/@parent") == []


def test_a_box_without_a_folder_counts_as_carried():
    written = fondsgraph.convert(finding_aid(components=unit("A", c("box", 9))), "ead")
    assert (b">9</container>" in written.data, dict(written.not_carried)) == (True, {})
