"""The server's start and its pages on the real corpus. Each time is that of a page's first view."""

import json
import secrets
import shutil
from collections.abc import Iterator
from http.client import HTTPConnection
from pathlib import Path
from time import perf_counter
from urllib.parse import quote, urlencode

import psutil
import requests
from lxml import html
from playwright.sync_api import sync_playwright

from benchmarks.arhinet_corpus import fonds_xml
from benchmarks.bench import Bench, imported
from benchmarks.daemons import Daemon, connected, serving
from benchmarks.measurements import FONDSGRAPH, fetch, row, run
from benchmarks.queries import terms_of
from fondsgraph import Store
from fondsgraph.model.findings import LANGUAGES
from fondsgraph.ontology.iris import DEFAULT_BASE
from fondsgraph.store.accounts.database import AccountsFile
from fondsgraph.store.accounts.people import add_account
from fondsgraph.store.discovery.search import ORDERS

_START_SECONDS, _PAGE_MILLISECONDS = 4, 500
_PAGE = {"Accept": "text/html, */*;q=0.8"}
_MOST_LINKED = "SELECT ?o {{ ?s {} ?o }} GROUP BY ?o ORDER BY DESC(COUNT(*)) ?o LIMIT 1"
_REGISTERS = ("fonds", "records", "holders", "agents", "subjects", "places")


def pages(bench: Bench) -> None:
    """The start, the slowest page of each kind, and the first pages after a change."""
    store, word = bench.whole.path, json.loads(terms_of(bench.tenth.path)["WORD"])
    kinds = _addresses(Store(store), word)
    documents = sorted(Store(store).documents(), key=lambda info: info.units)
    middling = documents[len(documents) // 2].name
    name, password = f"bench-{secrets.token_hex(4)}", secrets.token_urlsafe()
    with AccountsFile(store).writing() as db:
        add_account(db, name, "administrator", password, None)
    start = perf_counter()
    with connected(daemon := serving(store)) as connection:
        for address in ("/", "/query", f"/search?q={quote(word)}"):
            fetch(connection, address, _PAGE)
        seconds = perf_counter() - start
        megabytes = psutil.Process(daemon.process.pid).memory_info().rss / 1e6
        job, shown = "start, `/`, `/query` and a search", f"{seconds:.1f} s, {megabytes:,.0f} MB"
        row(job, shown, target=f"{_START_SECONDS} s", met=seconds < _START_SECONDS)
        for kind, addresses in kinds.items():
            _slowest(kind, {each: fetch(connection, each, _PAGE)[0] for each in addresses})
        steward = _PAGE | {"Cookie": _signed_in(daemon, name, password)}
        for kind, addresses in _steward_addresses(quote(middling)).items():
            _slowest(kind, {each: fetch(connection, each, steward)[0] for each in addresses})
        _slowest("just after a change", dict(_after_changes(connection, store, middling, word)))


def long_finding_aid(bench: Bench) -> None:
    """The time until Chromium has loaded and drawn a generated finding aid."""
    file, store = bench.folder / "long.xml", bench.folder / "long"
    file.write_text(fonds_xml(1, 10_000, 1), encoding="utf-8")
    imported(file, store)
    with serving(store) as daemon, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        start = perf_counter()
        response = page.goto(f"{daemon.root}/finding-aid/arhinet/1/1")
        page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
        seconds = perf_counter() - start
        assert response and response.ok
    row("a finding aid of 10,000 units", f"{seconds:.1f} s", target="3 s", met=seconds < 3)


def _addresses(store: Store, word: str) -> dict[str, list[str]]:
    """Pages by kind. A resource is the one that most others link to in some way."""

    def most_linked(link: str) -> list[str]:
        rows = store.query(_MOST_LINKED.format(link)).bindings
        found = (str(term) for row in rows for term in row.values())
        return [quote(iri.removeprefix(f"{DEFAULT_BASE}id/")) for iri in found]

    def in_each_language(*addresses: str) -> list[str]:
        return [f"{a}{'?&'['?' in a]}lang={lang}" for lang in LANGUAGES for a in addresses]

    units = [*most_linked("rico:isDirectlyIncludedIn"), *most_linked("fg:topUnit")]
    links = {"holder": "hasOrHadHolder", "creator": "hasCreator", "subject": "hasOrHadSubject"}
    links |= {"language": "hasOrHadLanguage"}
    facets = {name: path for name, link in links.items() for path in most_linked(f"rico:{link}")}
    typed = ("", word, word[:3], word[:2] + word[3:], f"{word} 1950", "the", "трамвај")
    operators = [f"({word} OR letters) -1950", f"-{word}", f"title:{word}", "code:1", "code:MS"]
    operators += ["name:john", f"name:(john OR mary) {word}", "U.S.", "USA"]
    oai = "/oai?verb=List{}&metadataPrefix={}".format
    return {
        "home and registers": in_each_language(
            "/", *(f"/browse?kind={kind}" for kind in _REGISTERS), "/browse?kind=agents&page=2"
        ),
        "indexes by letter and by name": in_each_language(
            *(f"/browse?kind={kind}&letter=S" for kind in _REGISTERS),
            f"/browse?kind=agents&q={quote(word)}",
        ),
        "search": [f"/search?q={quote(each)}" for each in typed],
        "search with operators": [f"/search?q={quote(each)}" for each in operators],
        "1,000 results as CSV": ["/search?format=csv&per_page=1000"],
        "search in each order": in_each_language(
            *(f"/search?{urlencode({'q': q, 'sort': o})}" for o in ORDERS for q in ("", word)),
            "/search?sort=title&page=100",
        ),
        "search by facets": [
            *(f"/search?{name}={path}" for name, path in facets.items()),
            *(f"/search?q={quote(word)}&within={path}" for path in units),
            "/search?level=file&from=1930&to=1950",
            "/search?from=1900&to=1949",
            "/search?online=yes",
        ],
        "the largest records": in_each_language(*(f"/id/{path}" for path in units)),
        "agents and terms": in_each_language(*(f"/id/{path}" for path in facets.values())),
        "changes": ["/changes", "/changes.atom"],
        "the dataset": ["/dataset", "/.well-known/void", "/sitemap.xml", "/sitemap-1.xml"],
        "the query page and reference": in_each_language(
            *("/query", "/query/terms", "/ontology", "/shapes", "/validate", "/api")
        ),
        "OAI-PMH": [
            *("/oai?verb=Identify", "/oai?verb=ListSets"),
            *(oai("Identifiers", prefix) for prefix in ("oai_dc", "ead")),
            *(oai("Identifiers", "oai_dc") + f"&set={spec}" for spec in ("top", "ead")),
            *(oai("Records", prefix) for prefix in ("oai_dc", "rdf", "ead")),
        ],
    }


def _steward_addresses(document: str) -> dict[str, list[str]]:
    lists = ("", "?q=a", "quality", "agents", "agents/list", "agents/twins", "agents/history")
    views = ("document", "records", "findings", "history")
    return {
        "the workbench's lists": [*(f"/workbench/{each}" for each in lists), "/admin/log"],
        "a middling document in the workbench": [f"/workbench/{v}/{document}" for v in views],
    }


def _after_changes(
    connection: HTTPConnection, store: Path, document: str, word: str
) -> Iterator[tuple[str, float]]:
    """An even number of changes leaves the document public."""
    for at, address in enumerate(("/", "/query", f"/search?q={quote(word)}", "/search?sort=title")):
        run(*FONDSGRAPH, ("unpublish", "publish")[at % 2], document, "--store", store)
        yield address, fetch(connection, address, _PAGE)[0]


def _signed_in(daemon: Daemon, name: str, password: str) -> str:
    with requests.Session() as session:
        address = f"{daemon.root}/sign-in"
        token = html.fromstring(session.get(address).text).findall(".//*[@name='csrf_token']")[0]
        form = {"csrf_token": token.get("value"), "name": name, "password": password}
        assert session.post(address, form, allow_redirects=False).status_code == 303
        return "; ".join(f"{cookie.name}={cookie.value}" for cookie in session.cookies)


def _slowest(kind: str, times: dict[str, float]) -> None:
    address = max(times, key=times.__getitem__)
    shown, is_met = (
        f"{times[address]:.0f} ms (`{address[:70]}`)",
        times[address] < _PAGE_MILLISECONDS,
    )
    row(
        f"{kind}, the slowest of {len(times)}", shown, target=f"{_PAGE_MILLISECONDS} ms", met=is_met
    )
