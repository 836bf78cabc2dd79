"""The addresses of pages, and the numbers that come in them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn
from urllib.parse import urlencode

from flask import abort, request, url_for
from flask_babel import gettext as _

from fondsgraph.model.terms import ResourcePath
from fondsgraph.store.catalogue.database import Database, setting
from fondsgraph.store.discovery.resources import Resource


def address_of(path: ResourcePath, format_name: str | None = None) -> str:
    """Where this server shows a resource, whatever the store's base IRI is."""
    return url_for("harvest.resource", path=path, format=format_name)


def public_address(db: Database) -> Callable[[ResourcePath], str]:
    """Gives the one address of a page for the world: its IRI, once the store has a base IRI."""
    base = setting(db, "base-iri") or request.url_root
    return lambda path: f"{base}id/{path}"


def abort_as_not_public(found: Resource | None) -> NoReturn:
    """End with 410 for what was removed. What is withheld answers just as what is unknown."""
    abort(410 if found and found.status == "removed" else 404)


def address_with(changes: dict[str, object]) -> str:
    """This page's relative address with some parameters changed. None drops one.

    Any change leads back to the first page, unless it names another.
    """
    parameters = request.args.to_dict(flat=False) | {"page": None} | changes
    kept = {name: value for name, value in parameters.items() if value not in (None, [""])}
    return f"?{urlencode(kept, doseq=True)}"


def whole_number(name: str, least: int, most: int) -> int | None:
    """A parameter of the request, if it is given. One that is out of bounds ends with 400."""
    text = request.args.get(name, "").strip()
    if not text:
        return None
    if not re.fullmatch("-?[0-9]{1,18}", text) or not least <= int(text) <= most:
        message = _(
            "“%(name)s” must be a whole number from %(least)s to %(most)s.",
            name=name,
            least=least,
            most=most,
        )
        abort(400, message)
    return int(text)


@dataclass(frozen=True, slots=True)
class Paging:
    """Which page of a list the request asks for, by the parameter `name`.

    `anchor` is the id of the list, where that is not at the top of its page.
    """

    name: str
    number: int
    size: int
    anchor: str

    @classmethod
    def asked(cls, size: int, name: str = "page", anchor: str = "") -> "Paging":
        """The page of the current request."""
        return cls(name, whole_number(name, 1, 10**9) or 1, size, anchor)

    @property
    def rows(self) -> slice:
        """The page's part of the list."""
        return slice((self.number - 1) * self.size, self.number * self.size)

    def count(self, total: int) -> int:
        """How many pages a list of this length has."""
        return -(-total // self.size)

    def address(self, number: int) -> str:
        """The relative address of another page."""
        return address_with({self.name: number}) + (f"#{self.anchor}" if self.anchor else "")

    def next_address(self, total: int) -> str | None:
        """The whole address of the next page of a list of this length, if there is one."""
        later = address_with({self.name: self.number + 1})
        return request.base_url + later if self.number < self.count(total) else None
