"""A unit is shown and cited with the box, the code and the years that it takes from above."""

import pytest
from lxml import etree

import fondsgraph
from benchmarks import citations
from fondsgraph.examples import DATA
from tests.support import eac, ead
from tests.support.pages import client_of, facts, page, texts
from tests.support.source import ROOT

INHERITED = ROOT / "tests/fixtures/graph/inherited.xml"


def unit(title, *containers, code="", more="", below="", attributes=""):
    said = "".join('<container type="{}">{}</container>'.format(*c.split(" ")) for c in containers)
    said += f"<unitid>{code}</unitid>" if code else ""
    return ead.component(f"<unittitle>{title}</unittitle>{said}{more}", below, attributes)


def hit(client, title):
    hits = client.get("/search?per_page=200").json["results"]
    return next(hit for hit in hits if hit["title"] == title)


def address(client, title):
    return hit(client, title)["iri"].removeprefix("http://localhost:8000")


def record(client, title):
    return client.get(f"{address(client, title)}?format=json").json


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    return client_of(tmp_path_factory.mktemp("store"), INHERITED, DATA)


def test_a_folder_has_the_box_from_above_wherever_it_is_shown(client):
    path, series = address(client, "Letters from Zebedee"), hit(client, "Letters")["iri"]
    shown = facts(page(client, path))
    assert shown["Container"] == ["Box 7, folder 3", "from a higher level: Letters"]
    assert shown["Dates"] == ["1910–1920", "from a higher level: Letters"]
    assert shown["Reference code"] == ["Q1", "from a higher level: Quillfeather papers"]
    assert shown["Creator"] == ["Quillfeather, Ann"]
    for said in (record(client, "Letters from Zebedee"), hit(client, "Letters from Zebedee")):
        assert said["container"] == "Box 7, folder 3"
        assert said["order"]["container_from"] == said["order"]["dates_from"] == series
    assert record(client, "Letters from Zebedee")["citation"].startswith(
        "Letters from Zebedee, 1910–1920 (from a higher level). "
        "Box 7, folder 3 (from a higher level: container). Quillfeather papers, Q1. "
        "QA Archive. http"
    )
    found = page(client, "/search?q=%22from+Zebedee%22")
    assert texts(found, "//p[@class='meta']/*")[1:5] == [
        *("Q1", "1910–1920", "Box 7, folder 3", "from a higher level: dates, code, container")
    ]
    printed = page(client, address(client, "Quillfeather papers").replace("/id/", "/finding-aid/"))
    assert texts(printed, "//*[@class='aid']/div/span[last()]") == [
        *("Box 7", "Box 7, folder 3 ↑", "Box 7 ↑", "Box 7, folder 4; Box 9, folder 1")
    ]


def test_a_box_has_the_units_that_take_it_from_above(client):
    inside = ["Letters", "Letters from Zebedee", "Portrait of Ann", "Letters to Zebedee"]
    box = record(client, "Letters from Zebedee")["places"][0]["box"]
    assert texts(page(client, box), "//*[@id='stored']//li/a") == inside
    query = f"SELECT ?t {{ ?u fg:storedIn|fg:impliedContainer <{box}> ; rico:title ?t }}"
    answer = client.get("/sparql", query_string={"query": query}).json["results"]["bindings"]
    assert sorted(row["t"]["value"] for row in answer) == sorted(inside)


def test_a_part_is_written_with_what_it_inherits(client):
    root = etree.fromstring(
        client.get(f"{address(client, 'Letters from Zebedee')}?format=ead").data
    )
    inherited = "//e:did/*[@altrender='inherited']"
    assert ead.found(root, inherited) == ["Q1", "1910–1920", "7"]
    assert ead.found(root, f"{inherited}/@label") == [
        *("Stated for Quillfeather papers", "Stated for Letters", "Stated for Letters")
    ]
    assert ead.found(root, "//e:container[@parent=../e:container[.='7']/@id]") == ["3"]


def test_that_part_is_valid(client, reference):
    written = client.get(f"{address(client, 'Letters from Zebedee')}?format=ead").data
    ead.official_schema(reference).assertValid(etree.fromstring(written))


def test_an_aes_record_is_cited_with_its_inventory_and_case(client):
    hits = client.get("/search?format=aes&level=item").json["results"]
    said = client.get(f"{hits[0]['iri']}?format=json").json
    case = said["ancestors"][-1]
    assert "оп. " in case["code"]
    assert f"{case['code']}, {said['code']} (from a higher level: code)" in said["citation"]
    assert [(each["stated_by"], each["values"][0]["text"]) for each in said["conditions"]] == [
        (case["iri"], "open")
    ]
    assert said["order"]["code_from"] == case["iri"]


PLACES = [
    (["box 1", "folders 2-4"], ["folder 3"], "Box 1, folder 3", True),
    (["box 1", "envelope 2"], ["item 3"], "Box 1, envelope 2, item 3", True),
    (["box 1"], ["folder 2", "folder 3"], "Box 1, folder 2; Box 1, folder 3", True),
    (["box 1", "box 2"], ["folder 3"], "Box 1; Box 2; Folder 3", True),
    (["box 1-4"], [], "Box 1-4", True),
    (["Karton 1"], ["Mappe 2"], "Karton 1, mappe 2", True),
    (["box 1"], ["reel 2"], "Reel 2; Box 1", True),
    (["box 1-4"], ["box-folder 3/35"], "Box-folder 3/35", False),
    (["box 1", "reel 5"], ["box 2"], "Box 2", False),
    (["folder 1"], ["folder 2"], "Folder 2", False),
]
CODES = [
    ("572AP/1", "Dossier 2", "572AP/1, Dossier 2"),
    ("572AP/1", "", "572AP/1"),
    ("A Rep. 3", "Nr. 12a", "A Rep. 3, Nr. 12a"),
    ("B 4", "Bd. IV", "B 4, Bd. IV"),
    ("ZH 2", "17", "ZH 2, 17"),
    ("572AP/1-572AP/9", "572AP/2", "572AP/2"),
    ("PR 13", "LOT 12", "LOT 12"),
    ("Series 1", "Series 1.2", "Series 1.2"),
]


def test_which_places_and_codes_need_those_above(tmp_path):
    parts = [unit("Up", *c[0], below=unit(f"P{n}", *c[1])) for n, c in enumerate(PLACES)]
    parts += [unit("Up", code=c[0], below=unit(f"C{n}", code=c[1])) for n, c in enumerate(CODES)]
    client = client_of(tmp_path, ead.finding_aid(components="".join(parts)))
    for number, (_, _, text, is_from_above) in enumerate(PLACES):
        said = hit(client, f"P{number}")
        assert (said["container"], bool(said["order"]["container_from"])) == (text, is_from_above)
    for number, (_, own, text) in enumerate(CODES):
        said = hit(client, f"C{number}")["order"]
        assert (said["code"], bool(said["code_from"])) == (text, text != own)


def test_a_box_that_is_named_only_where_it_begins_is_not_passed_off_as_certain(tmp_path):
    hidden = unit("Hidden", "box 12", attributes='audience="internal"')
    below = unit("First") + unit("Second", "box 10") + hidden + unit("Third")
    client = client_of(tmp_path, ead.finding_aid(components=unit("Series", "box 9", below=below)))
    assert hit(client, "First")["order"]["listed_after"] == []
    assert (
        "Box 9 (from a higher level: container; listed after an entry in Box 10)"
        in record(client, "Third")["citation"]
    )
    nine, ten = (page(client, record(client, t)["places"][0]["box"]) for t in ("First", "Second"))
    assert texts(nine, "//*[@id='stored']//li/a") == ["Series", "First"]
    assert texts(ten, "//*[@id='listed-after']//li/a") == ["Third"]


def test_a_correction_above_reaches_the_units_below(tmp_path):
    for box in ("box 1", "box 2"):
        client = client_of(tmp_path, ead.finding_aid(components=unit("S", box, below=unit("File"))))
    (place,) = record(client, "File")["places"]
    assert place["text"] == "Box 2"
    assert texts(page(client, place["box"]), "//*[@id='stored']//li/a") == ["S", "File"]


def test_siblings_with_one_title_show_what_tells_them_apart(tmp_path):
    dated = "<unitdate>{}</unitdate>".format
    parts = unit("Minutes", "box 1", more=dated(1901)) + unit("Index", "box 1")
    parts += "".join(unit("Minutes", f"box {n}", more=dated(1902)) for n in (2, 3))
    client = client_of(tmp_path, ead.finding_aid(components=parts))
    assert texts(page(client, address(client, "Index")), "//ul[@class='place']//ul/li") == [
        *("Minutes 1901", "Index", "Minutes 1902, Box 2", "Minutes 1902, Box 3")
    ]


def test_an_agent_has_a_list_for_each_role(client):
    (agent,) = record(client, "Portrait of Ann")["creators"]
    lists = page(client, agent["iri"]).xpath("//*[@id='mentions']/section")
    assert {texts(each, "h2")[0]: texts(each, "ul/li/a") for each in lists} == {
        "As addressee 1": ["Letters to Zebedee"],
        "As correspondent 1": ["Letters from Zebedee"],
        "As photographer 1": ["Portrait of Ann"],
    }


def test_an_agents_history_has_the_markup_of_its_authority_record(tmp_path):
    history = (
        "<biogHist><abstract>In short.</abstract><p>Ran the <span style='font-style:italic'>Heron"
        "</span>.</p><list><item>Oars</item><item>Ropes</item></list></biogHist>"
    )
    client = client_of(tmp_path, eac.record(description=history))
    (found,) = client.get("/search?q=Miller").json["results"]
    shown = page(client, found["iri"])
    assert texts(shown, "//dd/*[@class='markup']//li") == ["Oars", "Ropes"]
    assert facts(shown)["history"][0].startswith("In short.Ran the Heron.")


def test_a_plain_role_or_a_second_spelling_is_not_shown_again(tmp_path):
    names = '<persname role="creator">Doe.</persname><persname role="subject">Roe</persname>'
    did = "<origination><persname>Doe</persname></origination>"
    client = client_of(tmp_path, ead.finding_aid(did, f"<controlaccess>{names}</controlaccess>"))
    shown = facts(page(client, address(client, "Top")))
    assert (shown["Creator"], shown["subject"]) == (["Doe"], ["Roe"])
    assert "role of an agent" not in shown


def test_names_that_we_made_up_are_in_the_readers_language(client, tmp_path):
    holder = page(client, "/id/agent/arhinet-holder/90001?lang=hr")
    assert texts(holder, "//h1") == ["Imatelj 90001 (ARHiNET)"]
    client = client_of(
        tmp_path, ead.finding_aid(components=ead.component("<abstract>A</abstract>"))
    )
    shown = page(client, f"{address(client, '[Untitled]')}?lang=hr")
    assert texts(shown, "//header[@class='heading']/*")[:2] == ["jedinica opisa", "[Bez naslova]"]


def test_the_check_of_citations_counts_units_and_finds_one_without_its_box(tmp_path, monkeypatch):
    fondsgraph.Store(tmp_path).import_(INHERITED)
    tried, faults = citations.check(tmp_path, [INHERITED])
    assert (sorted(tried.values()), faults) == ([2, 2], [])
    monkeypatch.setattr(citations, "citation", lambda *_: "Box 70.")
    assert len(citations.check(tmp_path, [INHERITED])[1]) == 3


def internal(element, text, attributes=""):
    return f'<{element} audience="internal" {attributes}>{text}</{element}>'


@pytest.fixture(scope="module")
def partly_internal(tmp_path_factory):
    box, date = internal("container", "9", 'type="box"'), internal("unitdate", "1777")
    lower = [
        unit("Moved", "folder 3", more=box, below=unit("In moved")),
        unit("Loose", more=internal("container", "4", 'type="folder"')),
        unit("Older", more=date, below=unit("In older")),
        unit("Coded", more=internal("unitid", "Q7"), below=unit("In coded", code="Dossier 2")),
        unit("Plain"),
        unit("Filmed", "reel 2", more=box),
    ]
    series = unit("S", "box 7", code="Q1", more="<unitdate>1910</unitdate>", below="".join(lower))
    return client_of(tmp_path_factory.mktemp("store"), ead.finding_aid(components=series))


@pytest.mark.parametrize(
    ("title", "container", "code", "dates", "written"),
    [
        ("Moved", "Folder 3", "Q1", "1910", ["Q1", "1910"]),
        ("In moved", "Folder 3", "Q1", "1910", ["Q1", "1910", "3"]),
        ("Filmed", "Reel 2", "Q1", "1910", ["Q1", "1910"]),
        ("Loose", "Box 7", "Q1", "1910", ["Q1", "1910", "7"]),
        ("Older", "Box 7", "Q1", None, ["Q1", "7"]),
        ("In older", "Box 7", "Q1", None, ["Q1", "7"]),
        ("Coded", "Box 7", None, "1910", ["1910", "7"]),
        ("In coded", "Box 7", "Dossier 2", "1910", ["1910", "7"]),
        ("Plain", "Box 7", "Q1", "1910", ["Q1", "1910", "7"]),
    ],
)
def test_nothing_from_above_stands_in_for_what_is_internal(
    partly_internal, title, container, code, dates, written
):
    client, path = partly_internal, address(partly_internal, title)
    for said in (record(client, title), hit(client, title)):
        order = said["order"]
        assert (said["container"], order["code"], order["dates"]) == (container, code, dates)
    assert container in record(client, title)["citation"]
    assert "inherit" not in page(client, path).text_content().lower()
    root = etree.fromstring(client.get(f"{path}?format=ead").data)
    assert ead.found(root, "//e:archdesc/e:did/*[@altrender='inherited']") == written


def test_nor_is_such_a_unit_found_by_the_box_or_the_years_above(partly_internal):
    client = partly_internal
    box = record(client, "Plain")["places"][0]["box"]
    inside = {"S", "Loose", "Older", "In older", "Coded", "In coded", "Plain"}
    assert set(texts(page(client, box), "//*[@id='stored']//li/a")) == inside
    dated = {each["title"] for each in client.get("/search?from=1910&to=1910").json["results"]}
    assert dated == inside - {"Older", "In older"} | {"Moved", "In moved", "Filmed"}


def test_a_stewards_graph_implies_no_box_beside_an_internal_one():
    moved = unit("Moved", more=internal("container", "9", 'type="box"'))
    xml = ead.finding_aid(components=unit("S", "box 7", below=moved + unit("Plain")))
    graph = fondsgraph.read(xml)
    implied = graph.subjects(ead.FG.impliedContainer)
    assert [str(graph.value(each, ead.RICO.title)) for each in implied] == ["Plain"]
