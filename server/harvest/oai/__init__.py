"""OAI-PMH 2.0. The clauses that these modules cite are those of the protocol."""

from pathlib import Path
from time import sleep, time

from flask import Blueprint, Response, request, send_file, url_for
from lxml import etree

from fondsgraph.server.context import site
from fondsgraph.server.harvest.oai.protocol import (
    OaiError,
    checked_arguments,
    envelope,
    error_element,
)
from fondsgraph.server.harvest.oai.verbs import Provider, SecondNotOver
from fondsgraph.store.catalogue.backup import is_unserved_backup, note_restore


def add_routes(blueprint: Blueprint) -> None:
    """Add these routes."""
    blueprint.route("/oai", methods=["GET", "POST"])(oai)
    for name in ("rdf", "relay"):
        blueprint.get(f"/oai/{name}.xsd", defaults={"name": name})(oai_schema)


def oai() -> Response:
    """Any of the six verbs. An error of the protocol has status 200 too (3.6)."""
    while True:
        try:
            reply = _reply()
        except SecondNotOver:
            sleep(1 - time() % 1)
        else:
            body = etree.tostring(reply, encoding="UTF-8", xml_declaration=True)
            return Response(body, mimetype="text/xml")


def oai_schema(name: str) -> Response:
    """The schema that the protocol demands for a metadata format that has none elsewhere."""
    return send_file(Path(__file__).with_name(f"{name}.xsd"), mimetype="application/xml")


def _reply() -> etree._Element:
    catalogue = site().repository.catalogue
    # Taken before the read, so that any change which this reply lacks is dated no earlier.
    date = catalogue.settled_time()
    address = url_for("harvest.oai", _external=True)
    arguments: dict[str, str] = {}
    try:
        arguments = checked_arguments(request.values)
        with catalogue.reading() as db:
            if is_unserved_backup(db):
                note_restore(catalogue)
                return _reply()
            content = Provider(db, site().descriptions, address, date).answer(arguments)
    except OaiError as error:
        content = error_element(error)
    return envelope(date, address, arguments, content)
