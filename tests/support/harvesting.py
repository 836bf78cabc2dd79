"""Asks an application what a harvester would, and checks OAI-PMH replies against the schemas."""

import os
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path

import pyoxigraph
from lxml import etree

from fondsgraph.server.context import ServerOptions
from fondsgraph.server.factory import create_app
from fondsgraph.server.harvest import oai

EXAMPLES = Path(__file__).parents[2] / "examples" / "data"
ID = "http://localhost:8000/id/"
NAMESPACES = {
    "o": "http://www.openarchives.org/OAI/2.0/",
    "oai_dc": "http://www.openarchives.org/OAI/2.0/oai_dc/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "relay": "https://w3id.org/fondsgraph/relay",
    "ead": "urn:isbn:1-931666-22-9",
    "eac": "urn:isbn:1-931666-33-4",
}


def client_of(folder):
    return create_app(folder, ServerOptions()).test_client()


def triples_in(data, media_type="text/turtle"):
    syntax = pyoxigraph.RdfFormat.from_media_type(media_type)
    return {quad.triple for quad in pyoxigraph.parse(data, syntax)}


def texts(element, path):
    return [
        found if isinstance(found, str) else found.text
        for found in element.xpath(path, namespaces=NAMESPACES)
    ]


@cache
def oai_schema(reference):
    """The official schemas of the protocol and its formats, with the served one for rdf."""
    official = Path(reference).resolve() / "official"
    files = {
        "o": official / "oai" / "OAI-PMH.xsd",
        "oai_dc": official / "oai" / "oai_dc.xsd",
        "ead": official / "ead2002" / "ead.xsd",
        "eac": official / "eac-cpf" / "cpf-2010.xsd",
        "rdf": Path(oai.__file__).resolve().with_name("rdf.xsd"),
        "relay": Path(oai.__file__).resolve().with_name("relay.xsd"),
    }
    imports = "".join(
        f'<import namespace="{NAMESPACES[prefix]}" schemaLocation="{file.as_uri()}"/>'
        for prefix, file in files.items()
    )
    schema = f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>'
    return etree.XMLSchema(etree.fromstring(schema))


def ask(client, verb, arguments=None):
    """One reply, which is validated too if the official files are at hand."""
    return checked(client.get("/oai", query_string={"verb": verb} | (arguments or {})))


def checked(response):
    assert (response.status_code, response.mimetype) == (200, "text/xml"), response.text
    reply = etree.fromstring(response.data)
    if reference := os.environ.get("FONDSGRAPH_REFERENCE"):
        oai_schema(reference).assertValid(reply)
    return reply


def replies(client, verb, arguments):
    """Each reply of a list, asked for only when the one before has been taken."""
    while arguments:
        reply = ask(client, verb, arguments)
        yield reply
        token = "".join(texts(reply, "//o:resumptionToken/text()"))
        arguments = token and {"resumptionToken": token}


def headers_in(reply):
    """The path of each header, with whether it is a deletion."""
    return [
        (texts(header, "o:identifier")[0].removeprefix(ID), header.get("status") == "deleted")
        for header in reply.xpath("//o:header", namespaces=NAMESPACES)
    ]


def harvest(client, arguments=None):
    listed = replies(client, "ListIdentifiers", {"metadataPrefix": "oai_dc"} | (arguments or {}))
    return dict(header for reply in listed for header in headers_in(reply))


class Clock:
    """Stands in for the store's clock. Each reading is `step` seconds after the last."""

    def __init__(self, monkeypatch):
        self.time = datetime(2040, 1, 1, tzinfo=UTC)
        self.step = 1
        for module in ("catalogue.database", "publication.publisher"):
            monkeypatch.setattr(f"fondsgraph.store.{module}.now", self)

    def __call__(self):
        self.time += timedelta(seconds=self.step)
        return self.time.strftime("%Y-%m-%dT%H:%M:%SZ")
