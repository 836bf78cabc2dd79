"""Asks an application for its pages as a browser would, without one."""

import json

from lxml import html

import fondsgraph
from fondsgraph.server.context import ServerOptions
from fondsgraph.server.factory import create_app

HTML = {"Accept": "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"}
MARKUP = (
    """<script>alert(1)</script><img src=x onerror=alert(1)>"'><a href="javascript:alert(1)">"""
)
SCRIPT_LINK = "javascript:alert(1)"


def client_of(folder, *sources, path_prefix=""):
    """A client without cookies, for a store into which the sources are published first."""
    if sources:
        result = fondsgraph.Store(folder).import_(*sources, publish_anyway=True)
        assert not result.errors
    app = create_app(folder, ServerOptions(path_prefix=path_prefix))
    return app.test_client(use_cookies=False)


def parsed(response, status=200):
    assert (response.status_code, response.mimetype) == (status, "text/html"), response.text[-900:]
    return html.document_fromstring(response.text)


def page(client, address, status=200):
    return parsed(client.get(address, headers=HTML), status)


def texts(tree, path):
    """The text of each element that an XPath finds, with its white space tidied."""
    return [" ".join(element.text_content().split()) for element in tree.xpath(path)]


def facts(tree):
    """What a record's page says, by label."""
    rows = tree.xpath("//dl[@class='facts']/div | //header[@class='heading']/dl/div")
    return {texts(row, "dt")[0]: texts(row, "dd") for row in rows}


def hit_titles(client, typed, **parameters):
    answer = client.get("/search", query_string={"q": typed, **parameters}).json
    return [hit["title"] for hit in answer["results"]]


def every_page(client, start):
    """Each page that links lead to from one, by address. Every link on the way must work.

    Of searches and queries, which have no end, only the first few are followed.
    """
    addresses, found, followed = [start], {}, {"search": 0, "query": 0}
    for address in addresses:
        response = client.get(address, headers=HTML)
        assert response.status_code == 200, address
        if response.mimetype != "text/html":
            continue
        tree = found[address] = html.document_fromstring(response.text)
        links = tree.xpath(
            "//a[not(@rel='nofollow')]/@href | //link[not(@rel='alternate')]/@href | //@src"
        )
        for link in (link.partition("#")[0] for link in links):
            if link.startswith("/") and link not in addresses:
                route = link.partition("?")[0].rpartition("/")[2]
                if route in followed:
                    followed[route] += 1
                if followed.get(route, 0) <= 4:
                    addresses.append(link)
    return found


def assert_inert(tree):
    """Nothing on a page can run, but the scripts that the server ships."""
    for script in tree.xpath("//script[not(contains(@src, '/static/'))]"):
        assert script.get("type") == "application/ld+json"
        assert "<" not in script.text
        assert json.loads(script.text)["@id"]
    assert not tree.xpath("//img[@src='x'] | //@style")
    assert not tree.xpath("//@*[starts-with(name(), 'on')]")
    for address in tree.xpath("//@href | //@src | //@action"):
        harmless = ("/", "?", "#", "http://", "https://", "data:text/csv;base64,")
        assert address.startswith(harmless), address[:200]
