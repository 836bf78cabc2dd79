"""How a cover is filled in a form, and the history rows that a save adds to it."""

from collections.abc import Mapping
from copy import deepcopy

from fondsgraph.model.tree import Element
from fondsgraph.schemas.descriptor import FormChange, FormHints

_GROUNDS = "GroundsAgentAuthor"
_DATE, _NUMBER, _CHANGED = (
    f"{name}{_GROUNDS}" for name in ("dateRecord", "numberRecord", "description")
)
_SIGNATURE = "fileSignOffPersDepartmentAgentAuthor"
_INVENTORY = (
    "fg:fondsNumber",
    "fg:fondsName",
    "fg:inventoryNumber",
    "fg:inventoryName",
    "fg:inventoryDate",
)


def _complete(texts: Mapping[str, str]) -> dict[str, str]:
    """Row 49 names a signature's file after its cover's."""
    signature = texts.get("fg:signatureFileName", "")
    stem = signature.rpartition(".")[0].removesuffix(".xml")
    cover = texts.get("fg:coverFileName") or (stem and f"{stem}.xml")
    return {"fg:coverFileName": cover, "fg:verifiedCover": cover, "fg:verifiedSignature": signature}


def _note_change(cover: Element, change: FormChange) -> None:
    if not change.is_root:
        return
    use = {
        "dateAccessHistory": change.time.isoformat(timespec="seconds"),
        "loginAccessHistory": change.account,
        "nameOffPersAccessHistory": change.account,
        "codeRightsActionAccessHistory": change.role,
    }
    cover.children.append(Element("AccessHistory", attributes=use))
    is_stated = {_DATE, _NUMBER, _CHANGED}.intersection(change.fields)
    is_due = any(change.order) or not (change.is_first_draft or is_stated)
    if change.fields and is_due and cover.find("AgentAuthor"):
        grounds = _grounds(cover, change).attributes
        names = [*grounds.get(_CHANGED, "").split(", "), *change.fields]
        grounds[_CHANGED] = ", ".join(dict.fromkeys(filter(None, names)))


def _grounds(cover: Element, change: FormChange) -> Element:
    """Rows 51 to 54 for this order. An author has them once, so another order repeats the author."""
    authors = cover.find_all("AgentAuthor")
    author, (date, number) = authors[-1], change.order
    date, last = date or change.time.date().isoformat(), author.find(_GROUNDS)
    if last and last.attributes.get(_DATE) == date and number in ("", last.attributes.get(_NUMBER)):
        return last
    # Grounds would turn a second creator into one who only changed the cover.
    if last or len(authors) > 1:
        author = deepcopy(author)
        author.children = [child for child in author.children if child.name != _GROUNDS]
        for element in author.walk():
            if _SIGNATURE in element.attributes:
                element.attributes[_SIGNATURE] = ""  # nobody has signed this change yet
        cover.children.append(author)
    author.children.append(Element(_GROUNDS, attributes={_DATE: date, _NUMBER: number}))
    return author.children[-1]


FORM_HINTS = FormHints(
    marks=("fg:caseNumber",),
    leading=(
        *("rico:title", "fg:caseNumber", "rico:date", "fg:keepingPeriod", *_INVENTORY),
        *("fg:recordFileName", "fg:accessCode", "fg:signatureFile", "fg:signatureFileName"),
    ),
    unique=("fg:recordFileName",),
    carried_over=(
        *("fg:coverAuthor", "fg:receivingArchive", "fg:verifier", *_INVENTORY),
        *("fg:keepingPeriod", "fg:carrierIdentifier", "fg:carrierKind"),
    ),
    not_carried=("fg:coverChange", "fg:signatureFile", "fg:signatureFileName"),
    running="fg:caseNumber",
    derived=("fg:coverFileName", "fg:verifiedCover", "fg:verifiedSignature"),
    complete=_complete,
    files={"fg:signatureFile": "fg:signatureFileName"},
    stamped=("fg:coverUse", "fg:coverChange"),
    note_change=_note_change,
    asks_for_order=True,
    starting_texts={
        "fg:coverFormat": "XML",
        "fg:coverSchemaVersion": "1.0",
        "fg:coverLanguageCode": "uk",
        "fg:coverEncoding": "UTF-8",
        # These must be there even when nothing is restricted.
        "fg:restrictionMarking": "",
        "fg:restrictionGrounds": "",
        "fg:restrictionPeriodGrounds": "",
        "fg:restrictionPeriod": "",
        "fg:restrictedByName": "",
        "fg:restrictionLiftedOn": "",
        "fg:restrictionLiftedUnder": "",
    },
)
