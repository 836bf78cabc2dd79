import pytest

import fondsgraph
from fondsgraph.examples import DATA, example_queries
from fondsgraph.ontology.code_lists import code_list_names
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.vocabulary import PREFIXES
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.pages import client_of, every_page, facts, page, texts

MINUTES = "/id/arhinet/90001/1/1/1"
COVER = "/id/aes/00990020/~D0~A0-214/3/11"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("examples")


@pytest.fixture(scope="module")
def client(folder):
    return client_of(folder, DATA)


def test_the_home_page_counts_what_is_public(tmp_path):
    old = unit("Old", GodinaOd=1900, GodinaDo=1901)
    client = client_of(
        tmp_path, listing(fonds("F", old, GodinaOd=1900, GodinaDo=1902), fonds("G", holder=8))
    )
    tree = page(client, "/")
    assert texts(tree, "//dl[@class='figures']/div")[:3] == [
        "Units of description 3",
        "Fonds and collections 2",
        "Holders 2",
    ]
    assert texts(tree, "//details//tbody/tr") == ["1900 2", "1901 2", "1902 1"]
    assert tree.xpath("//*[@class='chart']//rect/@height") == ["100.0%", "100.0%", "50.0%"]


def test_an_empty_store_has_pages_too(tmp_path):
    found = every_page(client_of(tmp_path), "/")
    assert texts(found["/"], "//h2") == ["Nothing is published yet"]


@pytest.mark.thorough
def test_links_stay_under_a_path_prefix_and_reach_every_unit(folder, client):
    found = every_page(client_of(folder, path_prefix="/arhiv"), "/arhiv/")
    for tree in found.values():
        own = tree.xpath("(//@href | //@src | //@action)[starts-with(., '/')]")
        assert all(address.startswith("/arhiv/") for address in own)
        assert not tree.xpath(
            "(//link[@rel!='canonical']/@href | //@src)[not(starts-with(., '/'))]"
        )
    every_unit = client.get("/search?per_page=1000").json["results"]
    assert {hit["iri"].replace("http://localhost:8000", "/arhiv") for hit in every_unit} <= set(
        found
    )


def test_a_record_has_breadcrumbs_labels_for_codes_and_no_bookkeeping(client):
    tree = page(client, MINUTES)
    assert texts(tree, "//h1") == ["Zapisnici radničkog savjeta"]
    assert texts(tree, "//nav[@class='breadcrumbs']//a")[1:] == [
        "Ogledni vodovod Đakovo",
        "Upravljanje",
    ]
    shown = facts(tree)
    assert shown["Dates"] == ["1952–1990"]
    assert shown["Holder"] == ["ARHiNET holder 90001"]
    assert shown["type of material"] == ["book", "file"]  # the file's order, not that of the codes
    assert shown["Extent"] == ["0.8 m"]
    assert shown["quantity of technical units"] == ["12 × book (Dva hrpta su oštećena.)"]
    assert not {"position", "value order", "top unit", "linear metres", "title"} & set(shown)


@pytest.mark.parametrize(
    ("lang", "label", "value"),
    [
        ("hr", "medij", "Papir"),
        ("uk", "носій", "папір"),
        ("cs", "nosič", "papír"),
        ("sl", "nosilec", "papir"),
    ],
)
def test_labels_are_in_the_readers_language(client, lang, label, value):
    assert facts(page(client, f"{MINUTES}?lang={lang}"))[label] == [value]


@pytest.mark.parametrize(
    ("record", "name"),
    [
        ("/id/arhinet/90001/1", "ARHiNET creator 90501"),
        (COVER, "Прикладненська міська рада"),
        ("/id/hkb/unit/ZB-1", "turizam"),
        ("/id/ead/ZZ-EXA/F12", "Exampleton"),
    ],
)
def test_agents_subjects_and_places_link_both_ways(client, record, name):
    address = page(client, record).xpath("//main//dd//a[. = $name]/@href", name=name)[0]
    assert record in page(client, address).xpath("//*[@id='mentions']//a/@href")


def test_an_entity_shows_what_each_list_says_of_it(client):
    tree = page(client, "/id/entity/nsesss/00000019/ERMS/MUPR-2013-000141")
    assert {"select for the archive", "DA-2024-0000731"} <= set(
        texts(tree, "//*[@id='mentions']//dd/*")
    )


def test_a_document_lists_its_top_units(client):
    tree = page(client, "/id/document/arhinet/90001-1")
    assert texts(tree, "//*[@id='contents']//a") == ["Ogledni vodovod Đakovo"]


@pytest.mark.parametrize(
    ("record", "offered"),
    [
        (MINUTES, ["JSON", "Turtle", "JSON-LD", "XML", "EAD"]),
        (COVER, ["JSON", "Turtle", "JSON-LD", "EAD"]),
    ],
)
def test_xml_is_offered_only_where_nothing_is_withheld(client, record, offered):
    tree = page(client, record)
    assert texts(tree, "//aside//a[contains(@href, 'format=')]") == offered
    for address in tree.xpath("//aside//@href[contains(., 'format=')]"):
        response = client.get(address, headers={"Accept": "text/html"})
        assert response.status_code == 200
        assert response.mimetype != "text/html"


def test_many_children_come_a_page_at_a_time_in_their_order(tmp_path):
    names = [f"Unit {n}" for n in range(250, 0, -1)]
    client = client_of(tmp_path, listing(fonds("F", *units(*names))))
    pages = [page(client, f"/id/arhinet/7/1?page={n}") for n in (1, 2, 3)]
    listed = [texts(tree, "//*[@id='contents']//*[@class='branch']//a") for tree in pages]
    assert listed == [names[:100], names[100:200], names[200:]]
    assert pages[1].xpath("//a[@rel='next']/@href") == ["?page=3#contents"]
    around = texts(page(client, "/id/arhinet/7/1/100"), "//ul[@class='place']//ul/li")
    assert around == ["… 96 more", *names[96:103], "… 147 more"]


@pytest.mark.parametrize(("parent", "crumbs"), [("ZB-1.1", 1), ("unknown", 1), ("ZB-1", 2)])
def test_a_cycle_or_an_unknown_parent_ends_the_breadcrumbs(tmp_path, parent, crumbs):
    data = (DATA / "hkb-collections.xml").read_bytes()
    client = client_of(tmp_path, data.replace(b"Jedinice>ZB-1<", f"Jedinice>{parent}<".encode(), 1))
    store = fondsgraph.Store(tmp_path)
    store.publish(store.documents()[0].name, anyway=True)  # or the unit waits for its parent
    tree = page(client, "/id/hkb/unit/ZB-1.1")
    assert len(tree.xpath("//nav[@class='breadcrumbs']//a")) == crumbs
    alone = texts(page(client, "/browse"), "//ul[@class='tree']//a")
    assert ("Luka i brodovi" in alone) == (parent == "unknown")


@pytest.mark.parametrize(
    ("kind", "listed", "not_listed"),
    [
        ("fonds", "Ogledni vodovod Đakovo", "ERMS MUPR-2013-000141"),
        ("records", "ERMS MUPR-2013-000141", "Ogledni vodovod Đakovo"),
        ("holders", "Gradski muzej Primjerovo", "Fotografski atelijer A"),
        ("agents", "Fotografski atelijer A", "Exampleton"),
        ("subjects", "Ferries", "Exampleton"),
        ("places", "Exampleton", "Ferries"),
    ],
)
def test_registers(client, kind, listed, not_listed):
    names = texts(page(client, f"/browse?kind={kind}"), "//main//li//a")
    assert listed in names
    assert not_listed not in names


def test_the_query_page_lists_the_examples_and_runs_them(client):
    tree = page(client, "/query?example=top-units")
    assert texts(tree, "//aside//a") == [example.question for example in example_queries()]
    assert "/id/arhinet/90001/1" in tree.xpath("//table//a/@href")
    shared = page(client, tree.get_element_by_id("share").value)
    assert texts(shared, "//table") == texts(tree, "//table")
    downloads = [client.get(address) for address in tree.xpath("//a[@download]/@href")]
    assert len({download.mimetype for download in downloads}) == 4
    assert all("Ogledni vodovod" in download.text for download in downloads)


def test_a_long_answer_comes_a_page_at_a_time(client):
    numbers = " ".join(map(str, range(1, 151)))
    tree = page(
        client, f"/query?page=2&query=SELECT ?n ?none {{ VALUES ?n {{ {numbers} }} }} ORDER BY ?n"
    )
    assert texts(tree, "//*[@id='answer']/h2") == ["150 results"]
    assert texts(tree, "//tbody/tr") == [str(n) for n in range(101, 151)]


@pytest.mark.parametrize(
    ("query", "status", "shown"),
    [
        ("ASK { ?s rico:title 'Upravljanje' }", 200, "Answer: yes"),
        ("ASK { ?s rico:title 'No such title' }", 200, "Answer: no"),
        ("CONSTRUCT WHERE { ?s rico:title 'Upravljanje' }", 200, "rico:title Upravljanje"),
        ("SELECT ?level { ?s rico:title 'Upravljanje' ; fg:level ?level }", 200, "level series"),
        ("SELECT oops", 400, "The query was not answered."),
        ("DELETE WHERE { ?s ?p ?o }", 400, "The query was not answered."),
    ],
)
def test_each_kind_of_answer(client, query, status, shown):
    tree = page(client, f"/query?query={query}", status)
    assert shown in texts(tree, "//*[@id='answer']")[0]
    assert tree.get_element_by_id("query").value.strip() == query


def test_the_ontology_page_has_an_anchor_for_every_term(client):
    tree = page(client, "/ontology")
    names = {term[1:-1].partition("#")[2] for term in ontology().nodes if PREFIXES["fg"] in term}
    assert set(tree.xpath("//tr/@id")) == names
    assert tree.xpath("//@href[starts-with(., '/codes/')]") == [
        f"/codes/{n}" for n in code_list_names()
    ]


def test_the_rules_page_has_rules_and_fields(client):
    tree = page(client, "/shapes?lang=hr")
    (rule,) = texts(tree, "//tr[@id='arhinet.unusual-level']")
    assert rule.startswith("upozorenje")
    assert "RazinaId je izvan preporučenih razina" in rule
    (field,) = texts(tree, "//tr[@id='arhinet.RegistraturnaJedinica.Naziv']")
    assert field.endswith("Najviše znakova: 400 obvezno")


def test_a_code_list(client):
    assert "1 папір" in [
        " ".join(texts(r, "*")) for r in page(client, "/codes/arhinet-medium?lang=uk").iter("tr")
    ]
