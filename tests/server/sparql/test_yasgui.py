"""Stock YASGUI, on a page of another origin, asks the endpoint."""

import os
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from shutil import copy

import pytest
from playwright.sync_api import expect

from fondsgraph.examples import DATA
from tests.support.processes import serving

pytestmark = pytest.mark.thorough

PAGE = """<!doctype html><meta charset="utf-8"><link rel="stylesheet" href="yasgui.min.css">
<script src="yasgui.min.js"></script><div id="yasgui"></div>"""


@pytest.fixture
def other_site(tmp_path):
    if not (build := os.environ.get("FONDSGRAPH_YASGUI")):
        pytest.skip("FONDSGRAPH_YASGUI does not name the build folder of @zazuko/yasgui")
    (folder := tmp_path / "site").mkdir()
    (folder / "index.html").write_text(PAGE)
    for name in ("yasgui.min.js", "yasgui.min.css"):
        copy(Path(build, name), folder)
    handler = partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_yasgui_shows_rows_a_graph_and_an_error(chromium, other_site, store, tmp_path):
    store.import_(DATA / "arhinet-waterworks.xml")
    with serving(tmp_path / "store") as server, chromium.new_context() as context:
        # Its own completion would ask services on the web.
        context.route(
            lambda url: not url.startswith((other_site, server.address)), lambda r: r.abort()
        )
        page = context.new_page()
        page.goto(other_site)
        page.evaluate(
            "endpoint => { gui = new Yasgui(yasgui, { requestConfig: { endpoint } }) }",
            f"{server.address}sparql",
        )
        for query, shown in {
            "SELECT ?t { ?u rico:title ?t } ORDER BY ?t": "Ogledni vodovod Đakovo",
            "CONSTRUCT WHERE { ?u rico:title 'Upravljanje' }": "arhinet/90001/1/1",
            "SELECT * { SERVICE <urn:x> { ?s ?p ?o } }": "SERVICE is refused",
        }.items():
            page.evaluate("query => gui.getTab().getYasqe().setValue(query)", query)
            page.locator(".yasqe_queryButton").click()
            expect(page.locator(".yasr_results")).to_contain_text(shown, timeout=30_000)
