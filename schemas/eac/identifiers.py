"""Whose an authority record is, and its own identifier, in the forms that 2010 allows."""

import re

from fondsgraph.schemas.eac.entries import Entry

# Such as GB 249, which AtoM writes as the agency's name.
_CODE_AS_NAME = re.compile(r"([A-Z]{2})[ -]([A-Za-z]*[0-9][A-Za-z0-9]*)")
_NO_NAME_TOKEN = re.compile(r"[^A-Za-z0-9._:-]+")


def agency_code(record: Entry) -> str:
    """The code of the agency that maintains the record, or an empty string."""
    as_name = _CODE_AS_NAME.fullmatch(record.first("agencyName").text)
    code = record.get("agencyCode") or (as_name[0] if as_name else "")
    return "-".join(code.split())


def agency_of(record: Entry) -> str:
    """The agency's code, else its name, else an empty string."""
    return agency_code(record) or record.first("agencyName").text


def name_token(text: str) -> str:
    """A text as the schema's NMTOKEN, which has no space and no slash."""
    return _NO_NAME_TOKEN.sub("_", text) or "_"


def set_aside(name: str, text: str) -> Entry:
    """How the writer keeps a recordId or an agencyCode that 2010 does not allow as it is."""
    return Entry(f"other{name[0].upper()}{name[1:]}", text, {"@localType": name})


def restore_identifiers(record: Entry) -> None:
    """Put back what was `set_aside`."""
    for entry in record.named("otherRecordId", "otherAgencyCode"):
        name = entry.get("@localType")
        in_its_place = {"recordId": name_token(entry.text), "agencyCode": ""}.get(name)
        if in_its_place == record.get(name) and entry.text and entry == set_aside(name, entry.text):
            record.fields[name] = entry.text
            record.entries.remove(entry)
