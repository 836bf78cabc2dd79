"""`/changes`: the fonds that changed last, as a page, as JSON and as an Atom feed."""

from flask import Response, jsonify, make_response, render_template, request, url_for
from flask_babel import gettext as _
from lxml.builder import ElementMaker
from lxml.etree import tostring

from fondsgraph.model.text import for_xml
from fondsgraph.ontology.iris import Minter
from fondsgraph.server.context import site
from fondsgraph.server.negotiation import HTML, JSON, asked_by_name, wants_html
from fondsgraph.server.portal.labels import name_of
from fondsgraph.server.portal.links import Paging, public_address
from fondsgraph.server.portal.record_data import iri_of
from fondsgraph.store.catalogue.database import base_iri, current_state, setting
from fondsgraph.store.discovery.recent import Change, change_count, recent_changes

_CHANGES_A_PAGE = 50
_ATOM = "http://www.w3.org/2005/Atom"


def changes() -> Response:
    """One page of them, the latest first."""
    asked_by_name(request.args.getlist("format"), (JSON, HTML))
    paging = Paging.asked(_CHANGES_A_PAGE)
    with site().repository.catalogue.reading() as db:
        listed, total = recent_changes(db, paging.rows), change_count(db)
        minter = Minter(base_iri(db))
    if wants_html():
        told = [(change, _title(change), _summary(change)) for change in listed]
        page = render_template("portal/changes.html", changes=told, total=total, paging=paging)
        response = make_response(page)
    else:
        entries = [
            {"iri": iri_of(each.top.path, minter), "title": each.top.label, "time": each.time}
            | {"is_public": each.is_public, "changed": each.changed, "gone": each.gone}
            for each in listed
        ]
        response = jsonify(total=total, next=paging.next_address(total), changes=entries)
    response.vary.add("Accept")
    return response


def feed() -> Response:
    """The same as Atom. An entry keeps its id, and is updated with each change."""
    paging, atom = Paging.asked(_CHANGES_A_PAGE), ElementMaker(namespace=_ATOM, nsmap={None: _ATOM})
    with site().repository.catalogue.reading() as db:
        base, address = base_iri(db), public_address(db)
        title = for_xml(setting(db, "title") or _("Archival catalogue"))
        root = atom.feed(
            atom.id(f"{base}changes"),
            atom.title(f"{title}: {_('Recent changes')}"),
            atom.updated(current_state(db)[2]),
            atom.author(atom("name", for_xml(setting(db, "publisher") or title))),
            atom.link(rel="self", href=url_for(".feed", _external=True)),
            atom.link(rel="alternate", type="text/html", href=url_for(".changes", _external=True)),
        )
        if later := paging.next_address(change_count(db)):
            root.append(atom.link(rel="next", href=later))
        root.extend(
            atom.entry(
                atom.id(iri_of(change.top.path, Minter(base))),
                atom.title(for_xml(_title(change))),
                atom.updated(change.time),
                atom.link(rel="alternate", href=address(change.top.path)),
                atom.summary(_summary(change)),
            )
            for change in recent_changes(db, paging.rows)
        )
    body = tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
    response = Response(body, mimetype="application/atom+xml")
    response.vary.update(("Accept-Language", "Cookie"))
    response.add_etag()
    response.make_conditional(request)
    return response


def _title(change: Change) -> str:
    return name_of(change.top) if change.is_public else change.top.path


def _summary(change: Change) -> str:
    if not change.is_public:
        return str(_("It is no longer in the catalogue."))
    counts = {"changed": change.changed, "gone": change.gone}
    return str(_("Units that are new or changed: %(changed)s. Gone: %(gone)s.", **counts))
