"""Mints the IRIs of the data, from the records' own identifiers.

A resource is `{base}id/{kind}/...`, and its dependent parts are fragments of that IRI. Functions
give and take terms, brackets included.
"""

import hashlib
import re
from dataclasses import dataclass
from urllib.parse import unquote

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.terms import Iri, ResourcePath

DEFAULT_BASE = "http://localhost:8000/"

# Resources of these kinds belong to no one document: each that mentions one may describe it.
SHARED_KINDS = ("agent", "place", "term", "fonds", "inventory", "entity", "container")

# A tilde escapes where a URL would use %XX, which proxies and web servers decode on the way.
_UNSAFE = re.compile(r"[^A-Za-z0-9_.-]|^\.|\.\Z")
_SAFE = re.compile(r"(?!\.)[A-Za-z0-9_.-]+(?<!\.)")
_ESCAPED = re.compile(r"(?:~[0-9A-F]{2})+")
_SHARED = re.compile(f"/id/(?:{'|'.join(SHARED_KINDS)})/")
_NAMESAKE = re.compile(r"@[0-9]+>\Z")
# What stands before a path in the address of a record's page, its finding aid or a workbench page.
_BEFORE_PATH = re.compile(r"(?<![^/])(?:id|finding-aid|workbench/agents/at|workbench/[a-z]+)(?=/)")
_NOT_IN_PATH = re.compile(r"[^A-Za-z0-9_.~@-]")
_SYNTAX_SUFFIX = re.compile(r"\.(?:html?|ttl|nt|n3|rdf|xml|json(?:ld)?)\Z", re.IGNORECASE)
_AROUND_ADDRESS = " \t\r\n\u00a0<>()\"'“”„"
_BASE = re.compile(r"https?://[^\s/<>\"{}|\\^`?#]+(/[^\s<>\"{}|\\^`?#]*)?")


def _escape(match: re.Match[str]) -> str:
    return "".join(f"~{byte:02X}" for byte in match[0].encode(errors="replace"))


def segment(identifier: str) -> str:
    """Any text as one path segment, reversibly."""
    if _SAFE.fullmatch(identifier):  # several times quicker than looking for what is not
        return identifier
    return _UNSAFE.sub(_escape, identifier) or "~"


def _as_segments(path: str) -> str:
    """With our escapes in place of a URL's. Those that are ours already stay."""
    return "/".join(_NOT_IN_PATH.sub(_escape, unquote(each)) for each in path.split("/"))


def identifier_in(iri: Iri) -> str:
    """The text that the last segment of an IRI was made from."""
    last = stem(iri)[:-1].rpartition("/")[2]
    if last == "~":
        return ""
    return _ESCAPED.sub(
        lambda match: bytes.fromhex(match[0].replace("~", "")).decode(errors="replace"), last
    )


def child(parent: Iri, identifier: str) -> Iri:
    """A unit that is identified within its parent."""
    return Iri(f"{parent[:-1]}/{segment(identifier)}>")


# Here, in `whole` and in `path_of`, the call that only names the type would be a third of the work.
def part(owner: Iri, name: str, number: int = 1) -> Iri:
    """A dependent part of a resource, or of another part."""
    suffix = "" if number == 1 else f"-{number}"
    return f"{owner[:-1]}{'.' if '#' in owner else '#'}{name}{suffix}>"  # type: ignore[return-value]


def whole(iri: Iri) -> Iri:
    """The resource that a part belongs to; any other IRI as it is."""
    head, is_part, _ = iri.partition("#")
    return f"{head}>" if is_part else iri  # type: ignore[return-value]


def is_shared(iri: Iri) -> bool:
    """Whether one of our IRIs, under any base, is that of one of the SHARED_KINDS."""
    return bool(_SHARED.search(iri))


def namesake(iri: Iri, number: int) -> Iri:
    """The IRI of the nth resource with the same identifiers. The first keeps the plain one."""
    return iri if number == 1 else Iri(f"{iri[:-1]}@{number}>")


def stem(iri: Iri) -> Iri:
    """The IRI that all of a resource's namesakes are numbered from."""
    return Iri(_NAMESAKE.sub(">", iri))


def above(iri: Iri) -> Iri:
    """The IRI one path segment up."""
    return Iri(f"{iri.rpartition('/')[0]}>")


def agent_of(record: ResourcePath) -> ResourcePath:
    """The agent that an authority record describes."""
    return ResourcePath(f"agent/{record}")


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

    def at(self, path: ResourcePath) -> Iri:
        """The resource at a path below `id/`."""
        return Iri(f"<{self.base}id/{path}>")

    def path_of(self, iri: Iri) -> ResourcePath:
        """The path of a minted resource below `id/`."""
        return iri[len(self.base) + 4 : -1]  # type: ignore[return-value]

    def path_in(self, address: str) -> ResourcePath:
        """The path in an address as people paste it, whatever its host and parameters.

        A path by itself stays as it is.
        """
        return self.paths_in(address)[0]

    def paths_in(self, address: str) -> list[ResourcePath]:
        """Each path that an address may stand for, the likeliest first.

        There can be several, as a base may contain `/id/` and an identifier may end with `.xml`.
        """
        # An address that was itself a parameter has its slashes encoded too.
        texts = (address, unquote(address)) if "/" in address else (unquote(address),)
        paths = [path for text in texts for path in self._tails(text)]
        paths += [_SYNTAX_SUFFIX.sub("", path) for path in paths]
        return [*map(ResourcePath, dict.fromkeys(paths))]

    def _tails(self, address: str) -> list[str]:
        bare = re.split("[?#]", address)[0].lstrip(_AROUND_ADDRESS)
        text = _as_segments(bare.rstrip(f"{_AROUND_ADDRESS}/.,;"))
        below_host = re.escape(_as_segments(self.base.split("/", 3)[3]))
        own = re.match(f"(?:[^/]*//)?[^/]*/{below_host}id/", text)
        starts = [own.end()] if own else []
        starts += [found.end() + 1 for found in _BEFORE_PATH.finditer(text)]
        # A bare path may have an identifier called `id`, so it is first taken as it is.
        is_address = own or "//" in text or text.startswith(("/", "id/"))
        return [text[start:] for start in ([*starts, 0] if is_address else [0, *starts])]

    def shared_prefixes(self) -> tuple[str, ...]:
        """What the terms of shared resources start with."""
        return tuple(f"{self.prefix}{kind}/" for kind in SHARED_KINDS)

    def moved(self, iri: Iri, to: "Minter") -> Iri:
        """The same resource under another base; a foreign IRI as it is."""
        return to.at(self.path_of(iri)) if iri.startswith(self.prefix) else iri

    def mint(self, kind: str, *identifiers: str) -> Iri:
        """A resource of a format, or one of the SHARED_KINDS, by its identifiers."""
        return self.at(ResourcePath("/".join([kind, *map(segment, identifiers)])))

    def document(self, format_name: str, key: str) -> Iri:
        """A document. Its path after `document/` is its name in a store."""
        return self.mint("document", format_name, key)

    def agent(self, authority: str, *identifiers: str) -> Iri:
        """An agent, by the register that numbers it and its number there. Never by name."""
        return self.mint("agent", authority, *identifiers)

    def place(self, authority: str, *identifiers: str) -> Iri:
        """A place, by the register that lists it and its entry there."""
        return self.mint("place", authority, *identifiers)

    def scheme(self, name: str) -> Iri:
        """An open value list."""
        return self.mint("term", name)

    def concept(self, scheme: str, label: str) -> Iri:
        """An entry of an open value list."""
        return self.mint("term", scheme, label)


def minter_of(document: Iri) -> Minter | None:
    """The minter that a document's IRI came from, if it is one of ours."""
    base, found, _ = document[1:].rpartition("id/document/")
    return Minter(base) if found else None
