"""Reads the identifiers of a unit, and tells its reference code from a database's keys."""

import re

from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead
from fondsgraph.schemas.ead.agents import UUID

_CODE_TYPES = (None, "call number", "REFERENCNI_OZNACENI")
_KEY_TYPE = re.compile(
    r"(?<![a-z])(?:aspace|archivesspace|database|ur[iln]|[gu]uid|ark|handle|purl|doi|zdroj_id)"
    r"(?![a-z])",
    re.IGNORECASE,
)
_DATABASE_PATH = re.compile(r"/repositories/[0-9]+/\w+/[0-9]+")
_ADDRESS = re.compile(r"https?://|ark:|urn:|hdl:", re.IGNORECASE)


def read_identifiers(unit: Statements, unitids: list[Tag]) -> None:
    """Those with a type come last, as they are mostly former or technical ones."""
    for unitid in sorted(unitids, key=lambda tag: tag.attributes.get("type") not in _CODE_TYPES):
        for to, version in unit.versions(unitid):
            _read_identifier(to, version)


def _read_identifier(to: Statements, tag: Tag) -> None:
    text, kind = line(tag) or tag.take("identifier"), tag.attributes.get("type", "")
    is_key = bool(
        _DATABASE_PATH.fullmatch(text)
        or (kind and (_KEY_TYPE.search(kind) or _ADDRESS.match(text) or UUID.fullmatch(text)))
    )
    for link in tag.named("extref", "ref") if is_key else ():
        text = link.take("href") or text  # ArchivesSpace writes an ARK as a link with a label
    is_code = not (is_key or to.text(v.IDENTIFIER))
    if is_code:
        to.add_text(v.IDENTIFIER, text)
    if text and (kind or not is_code):
        texts = {ead.TEXTUAL_VALUE: text, ead.KIND: tag.take("type") or tag.take("label")}
        to.add_part(ead.OTHER_IDENTIFIER, "identifier", v.term("rico:Identifier"), texts)
