"""What the IRIs of a finding aid and its units are made from. No internal text shows in one."""

import re
from dataclasses import dataclass

from fondsgraph.ingest.ead.tree import Tag, line
from fondsgraph.ontology import iris

_TOP_KEY_LENGTH = 64
_UNIT_KEY_LENGTH = 24
_HAS_COUNTRY = re.compile(r"[A-Za-z]{2}-")


@dataclass(frozen=True, slots=True)
class Identity:
    """`agency` and `key` name the finding aid. The `agency` and the `holder` code may be empty.

    `holder_name` is what the header calls the agency, if that is the holder.
    `scope` sets the names in this finding aid apart from the same names in another.
    """

    agency: str
    key: str
    holder: str
    holder_name: str
    scope: str


def identity_of(root: Tag, archdesc: Tag) -> Identity:
    """The identity of a finding aid."""
    unitids = public_fields(archdesc, "unitid")
    holders = (_code(tag, tag.attributes.get("repositorycode", "")) for tag in unitids)
    holder = next(filter(None, holders), "")
    agency = key = holder_name = ""
    for header in root.named("eadheader")[:1]:
        for eadid in header.named("eadid")[:1]:
            code = _code(eadid, eadid.attributes.get("mainagencycode", ""))
            text = line(eadid.copy(keep_internal=True)) or eadid.attributes.get("identifier", "")
            agency, key = _fit_to_show(code, eadid, root), _fit_to_show(text, eadid, root)
        for tag in header.below("agencycode"):
            agency = agency or _fit_to_show(line(tag.copy(keep_internal=True)), tag, root)
        if holder and _local(agency) == _local(holder):
            holder_name = _agency_name(header)
    key = key or _first_text(_preferred_first(unitids)) or _content_key(archdesc)
    agency = _short(agency or holder, _UNIT_KEY_LENGTH)
    # Without an agency, a key such as "1" may well be another archive's too.
    scope = iris.opaque_key(f"{agency or _content_key(archdesc)}\n{key}")
    return Identity(agency, _short(key, _TOP_KEY_LENGTH), holder, holder_name, scope)


def storage_key(identity: Identity, archdesc: Tag) -> str:
    """What sets the boxes of a finding aid apart. An archive may give many files one `eadid`."""
    fonds = _first_text(_preferred_first(public_fields(archdesc, "unitid")))
    return iris.opaque_key(f"{identity.scope}\n{fonds or _content_key(archdesc)}")


def unit_key(component: Tag) -> str:
    """What identifies a component among its siblings.

    Its unitid goes before its id, as many exports number their ids afresh each time.
    """
    unitids = public_fields(component, "unitid")
    own = _first_text(_preferred_first(unitids)) if unitids else ""
    own = own or component.attributes.get("id", "")
    return _short(own, _UNIT_KEY_LENGTH) if own else _content_key(component)


def _preferred_first(unitids: list[Tag]) -> list[Tag]:
    """Identifiers with a type last. A database's key is no reference code, but makes a good IRI."""
    return sorted(unitids, key=lambda tag: tag.attributes.get("type") not in (None, "call number"))


def public_fields(unit: Tag, *names: str) -> list[Tag]:
    """Copies of the fields of a unit that are as public as the unit itself."""
    return [tag.copy() for tag in unit.fields(*names) if tag.internal == unit.internal]


def _first_text(tags: list[Tag]) -> str:
    return next(filter(None, map(line, tags)), "")


def _content_key(unit: Tag) -> str:
    tags = public_fields(unit, "unittitle", "unitdate", "unitdatestructured")
    return iris.opaque_key("\n".join(map(line, tags or public_fields(unit, "container"))))


def _local(code: str) -> str:
    """An agency's code as it is compared. One file may give it with and without the country."""
    return (code[3:] if _HAS_COUNTRY.match(code) else code).upper()


def _agency_name(header: Tag) -> str:
    """EAD3 names the agency. In EAD 2002 it is the one that publishes the finding aid."""
    statements = (tag for filedesc in header.named("filedesc") for tag in filedesc.children)
    publishers = (tag for statement in statements for tag in statement.named("publisher"))
    tags = (*header.below("agencyname"), *publishers)
    return _first_text([tag.copy() for tag in tags if not tag.internal])


def _code(tag: Tag, code: str) -> str:
    country = tag.attributes.get("countrycode", "").upper()
    return f"{country}-{code}" if code and country and not _HAS_COUNTRY.match(code) else code


def _fit_to_show(text: str, tag: Tag, root: Tag) -> str:
    hidden = tag.internal != root.internal or tag.partly_internal
    return iris.opaque_key(text) if text and hidden else text


def _short(text: str, length: int) -> str:
    fits = len(text) <= length and len(iris.segment(text)) <= length
    return text if fits else iris.opaque_key(text)
