"""Every IRI of the data is minted here, from the records' own identifiers.

A resource is `{base}id/{kind}/...`, and its dependent parts are fragments of that IRI. Functions
give and take terms, brackets included.
"""

import hashlib
import re
from dataclasses import dataclass

from fondsgraph.model.errors import FondsgraphError

DEFAULT_BASE = "http://localhost:8000/"

# Resources of these kinds belong to no one document: each that mentions one may describe it.
SHARED_KINDS = ("agent", "place", "term", "fonds", "inventory", "entity")
AGENT_PATHS = ("agent/", "hkb/institution/")

# A tilde escapes where a URL would use %XX, which proxies and web servers decode on the way.
_UNSAFE = re.compile(r"[^A-Za-z0-9_.-]|^\.|\.\Z")
_ESCAPED = re.compile(r"(?:~[0-9A-F]{2})+")
_NAMESAKE = re.compile(r"@[0-9]+>\Z")
_BASE = re.compile(r"https?://[^\s/<>\"{}|\\^`?#]+(/[^\s<>\"{}|\\^`?#]*)?")


def _escape(match: re.Match[str]) -> str:
    return "".join(f"~{byte:02X}" for byte in match[0].encode(errors="replace"))


def segment(identifier: str) -> str:
    """Any text as one path segment, reversibly."""
    return _UNSAFE.sub(_escape, identifier) or "~"


def identifier_in(iri: str) -> str:
    """The text that the last segment of an IRI was made from."""
    last = stem(iri)[:-1].rpartition("/")[2]
    if last == "~":
        return ""
    return _ESCAPED.sub(
        lambda match: bytes.fromhex(match[0].replace("~", "")).decode(errors="replace"), last
    )


def child(parent: str, identifier: str) -> str:
    """A unit that is identified within its parent."""
    return f"{parent[:-1]}/{segment(identifier)}>"


def part(owner: str, name: str, number: int = 1) -> str:
    """A dependent part of a resource, or of another part."""
    suffix = "" if number == 1 else f"-{number}"
    return f"{owner[:-1]}{'.' if '#' in owner else '#'}{name}{suffix}>"


def whole(iri: str) -> str:
    """The resource that a part belongs to; any other IRI as it is."""
    head, is_part, _ = iri.partition("#")
    return f"{head}>" if is_part else iri


def namesake(iri: str, number: int) -> str:
    """The IRI of the nth resource with the same identifiers. The first keeps the plain one."""
    return iri if number == 1 else f"{iri[:-1]}@{number}>"


def stem(iri: str) -> str:
    """The IRI that all of a resource's namesakes are numbered from."""
    return _NAMESAKE.sub(">", iri)


def above(iri: str) -> str:
    """The IRI one path segment up."""
    return f"{iri.rpartition('/')[0]}>"


def opaque_key(text: str) -> str:
    """A short key that does not give away what it was made from."""
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]


def checked_base(base: str) -> str:
    """The base IRI with its final slash. Raises FondsgraphError if it is no plain http(s) IRI."""
    if not _BASE.fullmatch(base):
        raise FondsgraphError(
            f"{base!r} cannot be a base IRI: give an http or https address with no query or "
            "fragment, such as https://archive.example/"
        )
    return base if base.endswith("/") else f"{base}/"


@dataclass(frozen=True, slots=True)
class Minter:
    """Mints IRIs under one base."""

    base: str = DEFAULT_BASE

    @property
    def prefix(self) -> str:
        """What every minted term starts with."""
        return f"<{self.base}id/"

    def at(self, path: str) -> str:
        """The resource at a path below `id/`."""
        return f"<{self.base}id/{path}>"

    def path_of(self, iri: str) -> str:
        """The path of a minted resource below `id/`."""
        return iri[len(self.base) + 4 : -1]

    def shared_prefixes(self) -> tuple[str, ...]:
        """What the terms of shared resources start with."""
        return tuple(f"{self.prefix}{kind}/" for kind in SHARED_KINDS)

    def moved(self, iri: str, to: "Minter") -> str:
        """The same resource under another base; a foreign IRI as it is."""
        return to.at(self.path_of(iri)) if iri.startswith(self.prefix) else iri

    def _mint(self, kind: str, *identifiers: str) -> str:
        return self.at("/".join([kind, *map(segment, identifiers)]))

    def document(self, format_name: str, key: str) -> str:
        """A document. Its path after `document/` is its name in a store."""
        return self._mint("document", format_name, key)

    def agent(self, authority: str, *identifiers: str) -> str:
        """An agent, by the register that numbers it and its number there. Never by name."""
        return self._mint("agent", authority, *identifiers)

    def place(self, authority: str, *identifiers: str) -> str:
        """A place, by the register that lists it and its entry there."""
        return self._mint("place", authority, *identifiers)

    def scheme(self, name: str) -> str:
        """An open value list."""
        return self._mint("term", name)

    def concept(self, scheme: str, label: str) -> str:
        """An entry of an open value list."""
        return self._mint("term", scheme, label)

    def arhinet_fonds(self, holder: str, number: str) -> str:
        """A top unit of ARHiNET."""
        return self._mint("arhinet", holder, number)

    def hkb_entity(self, kind: str, identifier: str) -> str:
        """An HKB entity. Identifiers are unique within a kind."""
        return self._mint("hkb", kind, identifier)

    def aes_fonds(self, archive: str, fonds: str) -> str:
        """The fonds that AES covers share."""
        return self._mint("fonds", "aes", archive, fonds)

    def aes_inventory(self, archive: str, fonds: str, inventory: str) -> str:
        """The inventory that AES covers share."""
        return self._mint("inventory", "aes", archive, fonds, inventory)

    def aes_case(self, archive: str, fonds: str, inventory: str, case: str) -> str:
        """The case of one AES cover."""
        return self._mint("aes", archive, fonds, inventory, case)

    def nsesss_list(self, archive: str, identifier: str) -> str:
        """An NSESSS list, whose ID is unique within its archive."""
        return self._mint("nsesss", archive, identifier)

    def nsesss_entity(self, originator: str, source: str, value: str) -> str:
        """The entity that the entries of several NSESSS lists speak of."""
        return self._mint("entity", "nsesss", originator, source, value)

    def aris_fonds(self, archive: str, number: str) -> str:
        """A fonds built from an ARIS table."""
        return self._mint("aris", archive, number)

    def ead_top(self, agency: str, identifier: str) -> str:
        """The top unit of an EAD finding aid."""
        return self._mint("ead", agency, identifier)


def minter_of(document: str) -> Minter | None:
    """The minter that a document's IRI came from, if it is one of ours."""
    base, found, _ = document[1:].rpartition("id/document/")
    return Minter(base) if found else None
