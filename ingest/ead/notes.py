"""Reads a note of any kind: its plain text, its label and its markup."""

from fondsgraph.ingest.ead import qualifiers
from fondsgraph.ingest.ead.markup import is_plain
from fondsgraph.ingest.ead.names import DISPLAY_ATTRIBUTES
from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line, paragraphs
from fondsgraph.schemas import ead
from fondsgraph.schemas.qualifiers import names_field

PROPERTIES = (
    ead.NOTES
    | ead.DID_NOTES
    | {"index": ead.INDEX, "legalstatus": ead.LEGAL_STATUS, "note": ead.NOTE}
)
_WRITTEN_AS_THEY_CAME = {*ead.NOTES, *ead.DID_NOTES}
# The plain property of these is written as another element, which reads as another property.
_WITHOUT_WRITER = ("index", "legalstatus")


def read_note(to: Statements, tag: Tag) -> None:
    """State one of the PROPERTIES."""
    predicate, heads = PROPERTIES[tag.name], tag.named("head")[:1]
    label, tag.kept = line(heads[0]) if heads else "", True
    text = paragraphs(tag, without=heads)
    if not (heads or tag.name in _WITHOUT_WRITER) and _is_bare(tag):
        to.add_text(predicate, text)
        return
    found = qualifiers.qualifiers_in(tag, tag.attributes, label)
    if tag.name not in _WRITTEN_AS_THEY_CAME:
        found.element = tag.name
    first = len(to.stated)
    if text:
        to.add_text(predicate, found.lead(predicate) + text)
    elif not names_field(found.label, predicate):  # "Closed until 2060" may be all that it says
        to.add_text(predicate, found.lead(predicate).rstrip() or found.label)
    found.values = to.stated[first:]
    if not found.values:
        found.element = tag.name
    if heads and heads[0].children and heads[0].inner_attributes():  # such as a link
        heads = []
    is_markup = not is_plain(tag, without=heads) or (text and tag.name in _WITHOUT_WRITER)
    qualifiers.state(to, found, tag if is_markup else None, without=heads)


def _is_bare(note: Tag) -> bool:
    return DISPLAY_ATTRIBUTES.issuperset(note.attributes) and is_plain(note)
