"""The findings of a document, each placed at a unit (its sheet) and a control (its column)."""

from collections.abc import Iterator
from functools import lru_cache

from flask_babel import gettext as _

from fondsgraph.ingest.xml.lifter import lift
from fondsgraph.ingest.xml.parser import parse_xml
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Finding, Severity
from fondsgraph.model.text import NOT_IN_XML
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.mapping import Field
from fondsgraph.schemas.values import AnyXml
from fondsgraph.server.context import site
from fondsgraph.server.forms.controls import fields_in
from fondsgraph.server.forms.documents import Content, Elements
from fondsgraph.server.forms.units import Part
from fondsgraph.server.languages import language
from fondsgraph.shapes.cross_document import Member, check_together, outline
from fondsgraph.shapes.library import cross_document_files
from fondsgraph.shapes.validator import CheckOptions, check
from fondsgraph.store.catalogue import events, revisions
from fondsgraph.store.catalogue.database import base_iri
from fondsgraph.store.findings import term_lists
from fondsgraph.store.repository import Repository


def findings_of(content: Content, name: str | None) -> list[Finding]:
    """What a document breaks, alone and beside the store's others. `name` is its own, if stored."""
    repository, format_name = site().repository, content.format.name
    with repository.catalogue.reading() as db:
        others = tuple(
            (info.name, info.revision)
            for info in (revisions.all_documents(db) if cross_document_files(format_name) else ())
            if info.format == format_name and info.name != name and info.state != "held"
        )
        minter, event = Minter(base_iri(db)), events.latest_event(db)
    options = CheckOptions(lang=language())
    return _findings(repository, content, name, others, event, minter, options)


def unwritable(part: Part, sheet: str) -> Iterator[Finding]:
    """What is in a form that no XML file, and so not even a draft, can hold."""
    for key, mapped, holder in fields_in(part):
        for index, value in enumerate(holder.values[mapped] or [None]):
            if not isinstance(value, Part) and (message := _why_unwritable(mapped, value)):
                yield Finding(
                    severity=Severity.VIOLATION,
                    file="",
                    sheet=sheet,
                    column=f"{key}-{index}",
                    rule="unwritable",
                    message=message,
                )


def _why_unwritable(mapped: Field, text: str | None) -> str | None:
    if text is None:
        # An element's own text cannot be absent, so the shapes would take a blank for a value.
        return _("Fill this in.") if mapped.path == "." else None
    if found := NOT_IN_XML.search(text):
        code = f"U+{ord(found[0]):04X}"
        return _(
            "Character %(place)s is a control character (%(code)s). Remove it.",
            place=found.start() + 1,
            code=code,
        )
    if isinstance(mapped.type, AnyXml):
        wanted = _("This must be one well-formed XML element named %(name)s.", name=mapped.name)
        try:
            return None if parse_xml(text, mapped.name).root.name == mapped.name else wanted
        except InputError as error:
            return f"{wanted} ({error.translated(language())})"
    return None


@lru_cache(maxsize=4)
def _findings(
    repository: Repository,
    content: Content,
    name: str | None,
    others: tuple[tuple[str, int], ...],
    _event: int,  # any change to the store may change its terms, and so ends the caching
    minter: Minter,
    options: CheckOptions,
) -> list[Finding]:
    elements = Elements(content)
    document = lift(elements.root, content.format, "", minter, elements.place_of)
    with repository.catalogue.reading() as db:
        stored = (revisions.find_revision(db, revisions.find_document(db, n), r) for n, r in others)
        members = [Member(revisions.turtle_as_read(db, each, "outline"), None) for each in stored]
        of_terms = term_lists.findings_of_unsaved(db, document, name, options.lang)
    members.append(Member(outline(document), lambda: document))
    together = check_together(content.format.name, members, options).get(len(others), [])
    each_once = {
        (f.rule, f.sheet, f.column, f.value): f
        for f in together + of_terms + check(document, options)
    }
    return sorted(each_once.values(), key=lambda finding: finding.severity != Severity.VIOLATION)
