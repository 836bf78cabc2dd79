"""Words planted in all that is withheld appear on no route that needs no account."""

import gzip
import re
from itertools import product
from urllib.parse import urlencode

import pytest
from werkzeug.routing import IntegerConverter

import fondsgraph
from fondsgraph.ontology.code_lists import code_list_names
from fondsgraph.store.discovery.dumps import SUFFIXES
from tests.support.arhinet import fonds, listing, units
from tests.support.eac import AGENT, record
from tests.support.eac import name as name_entry
from tests.support.harvesting import EXAMPLES, ID, client_of
from tests.support.stores import dump_of

# A request may name the needle, and a page may repeat it. Only a leak can bring the secret along.
SECRET, NEEDLE = "zqsecret", "zqneedle"
CANARY = "zqcanary"
FIELDS = ("title", "code", "name")
FORMATS = (
    "turtle",
    "ntriples",
    "jsonld",
    "rdfxml",
    "html",
    "xml",
    "ead",
    "apeead",
    "json",
    "compact",
)

# For each example, the text that is swapped for a planted word, by why it is withheld.
PLANTS = {
    "aes-restricted.xml": {
        "restrictedcase": "Плани охорони водозабору",
        "restrictedrecord": "Схема постів охорони водозабору",
        "restrictedgrounds": "Інструкція про службову інформацію",
    },
    "aes-council-minutes.xml": {
        "accesshistory": "clerk-02",
        "login": "keeper-07",
        "storagelink": "vault/r-214/3/11",
        "signaturefile": "case-11.p7s",
        "extension": "02-14",
    },
    "hkb-collections.xml": {
        "draftunit": "Obiteljska prepiska",
        "belowdraft": "Pozdrav s bojišnice",
        "subjectofdraft": "dopisivanje",
        "owner": "urednik-1",
    },
    "eac-ferry-company.xml": {"internalhistory": "The last owner's family"},
    "hkb-institutions.xml": {"incharge": "urednik-3"},
}
FINDING_AID = """<ead xmlns="urn:isbn:1-931666-22-9">
<eadheader><eadid mainagencycode="NL-1">aid</eadid>
<filedesc><titlestmt><titleproper>Aid</titleproper></titlestmt></filedesc></eadheader>
<archdesc level="fonds"><did><unitid>1</unitid><unittitle>Aid</unittitle></did>
<scopecontent audience="internal"><p>{}</p></scopecontent>
<dsc><c audience="internal"><did><unittitle>{}</unittitle></did></c>
<c><did><unittitle>Series</unittitle><container type="box">1</container>
<container type="box" audience="internal">{}</container><unitid audience="internal">{}</unitid>
<unitdate audience="internal" normal="1777">{}</unitdate></did>
<accessrestrict audience="internal"><p>{}</p></accessrestrict>
<c audience="internal"><did><container type="box">{}</container></did></c>
<c><did><unittitle>File</unittitle><unitid>Dossier 2</unitid><container type="folder">3</container>
<origination><persname role="photographer">Doe</persname></origination></did>
<controlaccess><persname audience="internal" role="{}">Doe</persname></controlaccess></c>
<c><did><unittitle>File</unittitle></did></c></c></dsc></archdesc></ead>"""
IN_FINDING_AID = (
    *("internalnote", "internalunit", "boxabove", "codeabove", "dateabove", "conditionabove"),
    *("boxbefore", "role"),
)


def plant_in(store, files):
    """Fill a store, and give the words that were planted."""
    words = []

    def planted(reason):
        words.append(f"{SECRET}{reason}")
        return f"{words[-1]} {NEEDLE}"

    for file, plants in PLANTS.items():
        text = (EXAMPLES / file).read_text(encoding="utf-8")
        for reason, original in plants.items():
            text = text.replace(original, planted(reason))
        (files / file).write_text(text, encoding="utf-8")
    finding_aid = FINDING_AID.format(*map(planted, IN_FINDING_AID))
    (files / "finding-aid.xml").write_text(finding_aid, encoding="utf-8")
    (files / f"{SECRET}filename.xml").write_bytes(listing(fonds(CANARY, *units("a"), number=1)))
    store.import_(files)
    store.import_(listing(fonds(planted("private"), number=2)), private=True)
    draft = listing(fonds(planted("draft"), number=1, GodinaOd="unknown"))
    store.import_(draft, replace="arhinet/7-1")
    store.import_(listing(fonds("Halves", *units("b", "c"), number=6)))
    half = listing(fonds("Halves", *units(planted("held"), "d"), number=6))
    assert store.import_(half).imported[0].outcome == "held"
    for number, reason in enumerate(("unpublished", "removed", "corrected"), 3):
        store.import_(listing(fonds(planted(reason), number=number)))
    store.import_(record(name_entry(planted("privaterecord"))), private=True)
    store.agents.merge("agent/arhinet-holder/7", AGENT)
    store.agents.merge("agent/eac/ZZ-EXA/C-41", AGENT)
    store.agents.describe(
        AGENT, name=f"{SECRET}entered {NEEDLE}", links=[f"http://a.example/{SECRET}"]
    )
    for agent in store.agents.find("holder") + store.agents.find("institution"):
        store.agents.describe(agent.path, isil="NL-1")
    return words


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    store, client = fondsgraph.Store(folder), client_of(folder)
    words = plant_in(store, tmp_path_factory.mktemp("files"))
    everything = dump_of(store, everything=True).decode()
    assert [word for word in words if word not in everything] == []
    paths = sorted(set(re.findall(f"^<{ID}([^#>]*)>", everything, re.MULTILINE)))
    # Whatever a route keeps is filled while three of the words are still public.
    for address in addresses(client.application, ["arhinet/7/3", "arhinet/7/5"]):
        client.get(address, buffered=True)
    store.unpublish("arhinet/7-3")
    store.remove("arhinet/7-4")
    store.import_(listing(fonds("Corrected", number=5)), replace="arhinet/7-5")
    return client, paths


def addresses(app, paths):
    """Each route with all the values that could name something in it, and the known queries."""
    documents = [path.removeprefix("document/") for path in paths if path.startswith("document/")]
    known = {"suffix": SUFFIXES, "name": [*documents, code_list_names()[0]], "path": paths}
    known["part"] = ["profile", "input"]
    adapter = app.url_map.bind("localhost")
    for rule in app.url_map.iter_rules():
        choices = {
            name: range(1, 4)
            if isinstance(converter, IntegerConverter)
            else known.get(name, [*documents, "arhinet/7/2", "arhinet"])
            for name, converter in rule._converters.items()
        }
        for values in product(*choices.values()) if "GET" in rule.methods else ():
            address = adapter.build(rule.endpoint, dict(zip(choices, values, strict=True)))
            yield address
            if rule.endpoint == "harvest.resource":
                yield from (f"{address}?format={name}" for name in FORMATS[1:])
            elif not choices:
                yield from (f"{address}?q={word}" for word in (NEEDLE, CANARY))
    for prefix in ("oai_dc", "rdf", "ead", "apeead", "eac"):
        yield f"/oai?verb=ListRecords&metadataPrefix={prefix}"
        for path in paths:
            yield f"/oai?verb=GetRecord&metadataPrefix={prefix}&identifier={ID}{path}"
    yield "/oai?verb=ListSets"
    for typed in ("", f"{NEEDLE} OR {CANARY}", f"-{CANARY}", *(f"{f}:{NEEDLE}" for f in FIELDS)):
        for more in ("", "&format=csv", "&from=1&to=2100", "&from=1&format=csv"):
            yield f"/search?{urlencode({'q': typed})}{more}"
    for kind in ("fonds", "records", "holders", "agents", "subjects", "places"):
        for more in product(("", f"&q={NEEDLE}", "&letter=Z"), ("", "&format=json")):
            yield f"/browse?kind={kind}{''.join(more)}"
    for path in paths:
        yield f"/search?within={path}&subject={path}&creator={path}&holder={path}"
    for example in ("children", "ancestors"):
        yield f"/query?example={example}"
    for query in ("CONSTRUCT WHERE { ?s ?p ?o }", "SELECT * { GRAPH ?g { ?s ?p ?o } }"):
        yield f"/sparql?{urlencode({'query': query})}"


def text_of(response):
    body = gzip.decompress(response.data) if response.data[:2] == b"\x1f\x8b" else response.data
    return f"{response.headers}{body.decode(errors='replace')}".lower()


def test_no_route_shows_a_planted_word(planted):
    client, paths = planted
    leaks, showing_what_is_public = {}, set()
    for address in addresses(client.application, paths):
        is_negotiated = "format=" not in address and not address.startswith(("/oai", "/dump"))
        for accept in ("*/*", "text/html") if is_negotiated else ("*/*",):
            response = client.get(address, headers={"Accept": accept}, buffered=True)
            assert response.status_code < 500, address
            text = text_of(response)
            # A term's IRI is made from its label, so an address itself may hold a secret.
            if words := {w for w in re.findall(rf"{SECRET}[a-z]*", text) if w not in address}:
                leaks[address] = words
            if CANARY in text and CANARY not in address:
                showing_what_is_public.add(re.split("[/?.]", address)[1])
    assert leaks == {}
    assert {
        "id",
        "dump",
        "oai",
        "sparql",
        "finding-aid",
        "changes",
        "search",
        "browse",
    } <= showing_what_is_public


def test_nothing_is_inherited_from_what_is_withheld(planted):
    client, _ = planted
    hits = client.get("/search?q=File&format=ead").json["results"]
    assert [hit["container"] for hit in hits] == ["Box 1, folder 3", "Box 1"]
    assert [hit["order"]["code"] for hit in hits] == ["Dossier 2", None]
    assert {(hit["order"]["dates"], *hit["order"]["listed_after"]) for hit in hits} == {(None,)}


def test_a_term_that_only_withheld_units_use_is_unknown(planted):
    client, paths = planted
    terms = [path for path in paths if SECRET in path]
    assert {client.get(f"/id/{term}").status_code for term in terms} == {404}


def test_a_search_for_a_withheld_word_answers_as_for_an_absent_one(planted):
    client, _ = planted

    def answer(word, address="/search?q="):
        response = client.get(f"{address}{word}", headers={"Accept": "application/json"})
        assert response.status_code == 200
        return response.text.replace(word, "")

    assert answer(NEEDLE) == answer("zqabsent") != answer(CANARY)
    for address in (
        *(f"/search?q={before}" for before in ("-", *(f"{field}:" for field in FIELDS))),
        *(f"/browse?kind={kind}&q=" for kind in ("fonds", "agents", "subjects")),
        "/search?format=csv&q=",
    ):
        assert answer(NEEDLE, address) == answer("zqabsent", address)


def test_no_withheld_word_is_suggested_or_found_in_another_form_or_script(planted):
    client, _ = planted

    def answer(typed):
        found = client.get("/search", query_string={"q": typed}).json
        return found["total"], found["suggestion"]

    assert answer("zqcanry") == (0, CANARY)
    assert answer("zqcanarи")[0] == 1
    for typed in ("zqnedle", "zqneedlи", "zqsecretprivte", "zqsecretremovd", "zqsecretcorected"):
        assert answer(typed) == (0, None)


def test_the_sitemap_names_only_what_is_public(planted):
    client, paths = planted
    listed = re.findall("/id/([^<]*)</loc>", client.get("/sitemap.xml").text)
    assert 10 < len(listed) < len(paths)
    assert {client.get(f"/id/{path}").status_code for path in listed} == {200}
