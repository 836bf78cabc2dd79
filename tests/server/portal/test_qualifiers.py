"""Pages, JSON, Dublin Core and the served EAD show a value with what qualifies it."""

from pathlib import Path

import pytest
from lxml import etree

import fondsgraph
from tests.support.ead import finding_aid, found, in_language, official_schema, titled
from tests.support.harvesting import ask
from tests.support.pages import assert_inert, client_of, facts, hit_titles, page, texts
from tests.support.round_trip import rows

CASES = Path(__file__).parents[2] / "fixtures" / "ead"
NAMES = (
    *("abstract", "cross-reference", "label-lost", "markup-in-text", "nested-list"),
    *("part-of-a-fonds", "physdesc-parts", "rights-scope", "source-link"),
)
LABELLED = finding_aid(
    '<materialspec label="Scale">1:500</materialspec><unitid label="Old number">7</unitid>',
    "<scopecontent><head>Scope and Contents</head><p>Deeds</p></scopecontent>"
    '<bioghist mood="grim"><head>The fire</head><p>It burnt.</p></bioghist>'
    "<arrangement><head>By year</head><list><head>Sets</head><item>A</item></list></arrangement>"
    '<controlaccess><head>Ships</head><subject source="own">Anna</subject></controlaccess>',
)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    files = (CASES / f"{name}.xml" for name in NAMES)
    return client_of(tmp_path_factory.mktemp("store"), *files, LABELLED)


def dublin_core(client, path):
    arguments = {"metadataPrefix": "oai_dc", "identifier": f"http://localhost:8000/id/{path}"}
    (record,) = ask(client, "GetRecord", arguments).xpath("//*[local-name()='dc']")
    return [(etree.QName(each).localname, each.text) for each in record]


def test_a_label_is_shown_and_found_unless_it_only_names_the_field(client):
    said = facts(page(client, "/id/ead/ZZ-A/F1"))
    assert said["details of the material"] == ["Scale: 1:500"]
    assert said["history of the creator"] == ["The fire: It burnt. (mood: grim)"]
    assert said["arrangement"] == ["By yearSetsA"]
    assert said["scope and content"] == ["Deeds"]
    assert said["subject"] == ["Anna (Ships)"]
    assert hit_titles(client, "fire") == ["Top"]
    assert hit_titles(client, "contents") == []


def test_a_condition_is_shown_under_its_heading(client):
    shown = page(client, "/id/ead/ZZ-GIV/labels/1")
    assert texts(shown, "//*[@id='access']//dd/div/*") == [
        "Closed until 2060",
        "Ask the archivist.",
    ]
    assert "Closed until 2071-01-01." in texts(page(client, "/id/ead/ZZ-GIV/labels/2"), "//dd//p")


def test_a_licence_is_nowhere_without_its_scope(client):
    address = "/id/ead/ZZ-GIV/rights/1"
    assert texts(page(client, address), "//*[@id='access']//dd/div/*") == [
        *("Description", "CC0 1.0", "Digital objects", "Alle Rechte vorbehalten"),
    ]
    (condition,) = client.get(f"{address}?format=json").json["conditions"]
    first = condition["values"][0]
    assert (first["text"], first["qualifiers"]) == ("Description: CC0 1.0", {"type": "ead"})
    assert ("rights", "Description: CC0 1.0") in dublin_core(client, address[4:])


def test_each_extent_is_shown_with_its_own_look_and_size(client):
    address = "/id/ead/ZZ-GIV/parts/1"
    extent = "14 prints (sepia); 3 posters (70 x 100 cm)"
    assert client.get(f"{address}?format=json").json["extent"] == extent
    formats = [text for name, text in dublin_core(client, address[4:]) if name == "format"]
    assert "; ".join(formats) == extent


@pytest.mark.parametrize("address", ["/id/ead/ZZ-GIV/lists/1", "/finding-aid/ead/ZZ-GIV/lists"])
def test_a_list_is_shown_as_one(client, address):
    assert texts(page(client, address), "//ol[@type='I']/li/ul/li") == ["Board", "Works council"]


def test_html_that_came_as_text_shows_no_tags(client):
    shown = page(client, "/id/ead/ZZ-GIV/html/1")
    assert texts(shown, "//dd//strong") == ["Plans"]
    assert "<b" not in shown.find(".//main").text_content()


def test_the_abstract_is_in_dublin_core(client):
    assert ("description", "Accounts of a water mill.") in dublin_core(client, "ead/ZZ-EXA/a1")


def test_the_page_links_to_the_provider(client):
    links = client.get("/id/ead/ZZ-A/L1/L1~2F1?format=json").json["links"]
    assert links == ["https://provider.example/ark:/1/abc"]


def test_a_part_is_written_with_the_conditions_of_the_levels_above(client):
    root = etree.fromstring(client.get("/id/ead/ZZ-A/S1/S1~2F1?format=ead").data)
    assert found(root, "//e:accessrestrict[@altrender='inherited']/*") == [
        *("Stated for Closed papers", "Closed until 2070."),
    ]


def test_a_cross_reference_leads_to_its_unit(client):
    address = "/id/ead/ZZ-GIV/refs/1"
    shown = page(client, address)
    assert facts(shown)["related material"] == ["See also Wage books."]
    assert shown.xpath("//dd//a[.='Wage books']/@href") == ["/id/ead/ZZ-GIV/refs/2"]
    alone = etree.fromstring(client.get(f"{address}?format=ead").data)
    assert found(alone, "//e:ptr/@x:title") == ["Wage books"]


def test_a_target_that_is_withheld_later_takes_its_title_along(tmp_path):
    def version(language, mark, body=""):
        units = titled("Deeds", "", 'id="d"') + titled("Zanzibar", "", f'id="w" {mark}')
        return finding_aid(body=body, components=units, header=in_language(language))

    client = client_of(tmp_path, version("eng", "", '<odd><p>See <ptr target="w"/></p></odd>'))
    store = fondsgraph.Store(tmp_path)
    assert rows(store, "SELECT ?note { [] rico:note ?note }") == [("See Zanzibar",)]
    store.import_(version("ger", 'audience="internal"'))
    assert rows(store, "SELECT ?note { [] rico:note ?note }") == [("See […]",)]
    for format_ in ("html", "json", "turtle", "ead"):
        answer = client.get(f"/id/ead/ZZ-A/F1?format={format_}")
        assert answer.status_code == 200
        assert "Zanzibar" not in answer.text
        assert "F1/w" not in answer.text


@pytest.mark.parametrize(
    "html",
    [
        "<script>alert(1)</script><img src='x' onerror='alert(1)'/><p style='top:0'>Deeds</p>",
        "<a href='javascript:alert(1)'>Deeds</a><a href='/workbench' data-reference='x'>a</a>",
        "<p onclick=alert(1)>not well-formed",
        "<p class='a b' data-id='1' data-x.y='2'><span class='c'>Deeds</span></p>",
    ],
)
def test_html_from_imported_rdf_is_harmless(tmp_path, reference, html):
    note = "<scopecontent><p><emph>Deeds</emph></p></scopecontent>"
    turtle = fondsgraph.convert(finding_aid(body=note), "turtle").data
    assert b"<p><em>Deeds</em></p>" in turtle
    client = client_of(tmp_path, turtle.replace(b"<p><em>Deeds</em></p>", html.encode()))
    shown = page(client, "/id/ead/ZZ-A/F1")
    assert_inert(shown)
    assert "Deeds" in facts(shown)["scope and content"][0]
    assert not shown.xpath("//dd//a[starts-with(@href, 'java') or @href='/workbench']")
    served = client.get("/id/ead/ZZ-A/F1?format=ead").data
    official_schema(reference).assertValid(etree.fromstring(served))
