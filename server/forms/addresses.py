"""The addresses of forms, and where the unit that an address names is in the latest revision.

An address gives a position together with its revision, so it names one unit for good.
"""

from dataclasses import dataclass
from typing import Any, NoReturn

from flask import abort, make_response, render_template, request, url_for

from fondsgraph.schemas.mapping import Field
from fondsgraph.server.forms.documents import Opened
from fondsgraph.server.forms.labels import name_of
from fondsgraph.server.forms.units import Position, position_text
from fondsgraph.server.workbench.access import note_opening

WAYS = ("before", "after", "copy", "below")


@dataclass(frozen=True, slots=True)
class Beside:
    """A new unit goes `before` or `after` the member at an index, or after it as a `copy`.

    An entity that names its parent can also go `below` that member.
    """

    way: str
    index: int


def address(
    name: str,
    revision: int,
    at: Position,
    adding: Field | None = None,
    beside: Beside | None = None,
) -> str:
    """The address of a form on a stored document."""
    kind = adding.element if adding else None
    place: dict[str, Any] = {beside.way: beside.index} if beside else {}
    at_text = position_text(at) or None
    return url_for("forms.edit", name=name, at=at_text, add=kind, **place, revision=revision)


def position_now(position: Position, then: Opened, now: Opened) -> Position | None:
    """Where a unit is in a later revision, if that still has it."""
    unit = then.content.tree.at(position)
    if not position or then.number == now.number:
        return position
    return now.position_of(then.path_of(unit))


def nearest_now(position: Position, then: Opened, now: Opened) -> Position:
    """Where the nearest unit above a position is that a later revision still has."""
    above = (position_now(position[:n], then, now) for n in reversed(range(len(position))))
    return next((found for found in above if found is not None), ())


def position_or_gone(position: Position, then: Opened, now: Opened) -> Position:
    """Where a unit is in a later revision. Ends the request with a page if the unit is gone."""
    found = position_now(position, then, now)
    if found is None:
        note_opening(then.info, "form", then.number)
        say_gone(now, name_of(then.content.tree.at(position)), nearest_now(position, then, now))
    return found


def say_gone(now: Opened, name: str | None = None, nearest: Position = ()) -> NoReturn:
    """End the request with a page that says that the chosen unit has been deleted."""
    back = address(now.info.name, now.number, nearest)
    page = render_template("forms/gone.html", info=now.info, name=name, back=back)
    abort(make_response(page, 409 if request.method == "POST" else 410))
