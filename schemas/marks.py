"""The ways in which files say that something is not for the public."""

import re
from collections.abc import Iterable
from unicodedata import combining, normalize

from fondsgraph.model.findings import Finding
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, literal, plain
from fondsgraph.model.text import for_xml
from fondsgraph.model.translations import N_
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.privacy import PRIVATE, Reason

DRAFT = Reason("draft", "marked as a draft", N_("Records that are marked as drafts"))
DELETED = Reason(
    "deleted", "marked as deleted or cancelled", N_("Records that are marked as deleted")
)
UNPUBLISHED = Reason(
    "unpublished", "marked as unpublished", N_("Records that are marked as unpublished")
)
HIDDEN = Reason(
    "hidden", "hidden in the spreadsheet", N_("Records and fields that a spreadsheet hides")
)
MARKS = (DRAFT, DELETED, UNPUBLISHED, HIDDEN)

IN_PROCESS = "in-process"
KEPT_PRIVATE = "kept-private"
DRAFT_FINDINGS = (IN_PROCESS, KEPT_PRIVATE)
"""A document with a finding of these kinds waits for a steward, unless it is public already."""

RESTRICTED_IN_STORE = PRIVATE.code
"""In a workbook, this stands for every reason that is a store's and not the file's own."""

WITHHELD_ATTRIBUTE = f"{{{v.HOME}ontology}}withheld"
NOTE_ATTRIBUTE = f"{{{v.HOME}ontology}}internalNote"
"""These two carry a record's marks through the XML that a form saves. No export has them."""

_INTERNAL_PART = v.term("fg:internalDescription")
_NOTE = v.term("rico:note")

_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])")
# AtoM writes the status in the language of the user who exports.
_PUBLISHED = re.compile(
    r"published|publiee?|publicad[oa]|publicat|pubblicat[oa]|gepubliceerd|veroe?ffentlicht"
    r"|publiziert|objavljeno?|opublikowan[aeoy]|publikovano|zverejneno|publicerad|kozzeteve"
    r"|cyhoeddwyd|argitaratua|опубликовано?|опубліковано|објављено|објавено"
)
_INTERNAL = re.compile(
    r"\b(intern(al|e|er|es|a|o|i)?|internal(note|use|only)s?|staff (only|notes?|use)"
    r"|(non|not) ?public|unpublished|not (for )?publi(shed|cation)|do not publish)\b"
)


def asks_for_steward(findings: Iterable[Finding]) -> bool:
    """Whether a document's own file says that it is not to be published as a matter of course."""
    return any(finding.rule in DRAFT_FINDINGS for finding in findings)


def added_mark(graph: Graph, record: Iri, format_: Format) -> str:
    """Why a record is withheld, unless its format's own fields say that. Else an empty string."""
    own = (*format_.written_reasons, *(reason.code for reason in format_.reasons))
    stated = map(plain, graph.values(record, v.WITHHELD))
    return next((code for code in stated if code not in own), "")


def add_internal_part(graph: Graph, subject: Iri, reason: Reason) -> Iri:
    """Give a record the part that only stewards get."""
    part = iris.part(subject, "internal")
    graph.add(subject, _INTERNAL_PART, part)
    graph.add(part, v.TYPE, v.term("fg:InternalDescription"))
    graph.add(part, v.WITHHELD, literal(reason.code))
    return part


def add_internal_note(graph: Graph, subject: Iri, text: str) -> None:
    """State a text of a record that only stewards get."""
    graph.add(add_internal_part(graph, subject, HIDDEN), _NOTE, literal(text))


def internal_note(graph: Graph, subject: Iri) -> str:
    """What `add_internal_note` has stated of a record, or an empty string."""
    parts = graph.values(subject, _INTERNAL_PART)
    return "\n".join(plain(text) for part in parts for text in graph.values(part, _NOTE))


def mark_attributes(graph: Graph, record: Iri, format_: Format) -> dict[str, str]:
    """The attributes that keep a record's marks in XML that has no place for them."""
    texts = added_mark(graph, record, format_), internal_note(graph, record)
    named = zip((WITHHELD_ATTRIBUTE, NOTE_ATTRIBUTE), texts, strict=True)
    return {name: for_xml(text) for name, text in named if text}


def words_of(text: str) -> str:
    """A value in lower case, without accents and punctuation: `inProcess` is `in process`."""
    letters = (c for c in normalize("NFKD", _WORD_START.sub(" ", text)) if not combining(c))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters).casefold()))


def _joined(text: str) -> str:
    return words_of(text).replace(" ", "")


def says_published(status: str) -> bool:
    """Whether one of AtoM's publication statuses is the public one."""
    return bool(_PUBLISHED.fullmatch(_joined(status)))


def says_internal(label: str) -> bool:
    """Whether a type, a label or a status calls something internal or unpublished."""
    return any(_INTERNAL.search(words_of(each)) for each in (label, label.lower()))


def says_deleted(status: str) -> bool:
    """Whether a maintenance status is cancelled, or one of the kinds of deleted."""
    return _joined(status).startswith(("deleted", "cancel"))


def says_in_process(status: str) -> bool:
    """Whether a publication status says that the work is not yet approved."""
    return _joined(status) in ("inprocess", "inprogress", "draft")
