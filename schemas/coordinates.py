"""Reads the coordinates that files give, and states them of a place as GeoSPARQL."""

import re
import struct
from base64 import b64decode
from io import BytesIO

from fondsgraph.model.graph import Graph, add_values
from fondsgraph.model.terms import Iri, LiteralTerm, literal
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v

HAS_GEOMETRY, AS_WKT = v.term("geo:hasGeometry"), v.term("geo:asWKT")
COORDINATES, SYSTEM = "coordinates", "coordinatesystem"
"""The qualifiers of a unit's link to a place that hold its coordinates, as the file has them."""

_GEOMETRY, _WKT = v.term("geo:Geometry"), v.term("geo:wktLiteral")
_IN_DEGREES = re.compile(r"wgs|4326|crs84|etrs|6709|lat|lon|gps|degree|dms|^dd$|^$", re.IGNORECASE)
_NUMBER = r"[0-9]{1,3}(?:\.[0-9]+)?"
_ANGLE = rf"([-+−]?)({_NUMBER})(?: ?° ?(?:({_NUMBER}) ?['′’] ?(?:({_NUMBER}) ?(?:[\"″”]|''))?)?)?"
_PAIRS = (
    re.compile(rf"([NSEW])? ?{_ANGLE}()(?: ?[,;/] ?| |(?=[-+]))([NSEW])? ?{_ANGLE}()/?"),
    re.compile(rf"(){_ANGLE} ?([NSEW]) ?[,;/]? ?(){_ANGLE} ?([NSEW])"),
)
_SHAPES = ("POINT", "LINESTRING", "POLYGON", "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON")
_WKT_TEXT = re.compile(rf"({'|'.join(_SHAPES)}) ?(\([-0-9., ()]+\))", re.IGNORECASE)
_POSITION = re.compile(r"(-?[0-9]+(?:\.[0-9]+)?) (-?[0-9]+(?:\.[0-9]+)?)")
_HAS_SRID = 0x20000000


def wkt_of(text: str, system: str = "") -> str:
    """Coordinates as well-known text, with longitude first. Empty unless they are in degrees.

    They may be a latitude and a longitude, well-known text, or well-known binary in Base64.
    """
    if not _IN_DEGREES.search(system):
        return ""
    if stated := _WKT_TEXT.fullmatch(text):
        is_closed = stated[2].count("(") == stated[2].count(")")
        wkt = stated[1].upper() + stated[2] if is_closed else ""
    else:
        wkt = _from_pair(text) or _from_binary(text)
    positions = _POSITION.findall(wkt)
    fits = all(abs(float(x)) <= 180 and abs(float(y)) <= 90 for x, y in positions)
    return wkt if positions and fits else ""


def position_text(wkt: str) -> str:
    """The first position of a geometry as people write it: “50.0624 N, 14.4290 E”."""
    x, y = map(float, _POSITION.findall(wkt)[0])
    return f"{abs(y):.5f} {'S' if y < 0 else 'N'}, {abs(x):.5f} {'W' if x < 0 else 'E'}"


def add_geometry(graph: Graph, place: Iri, wkt: str) -> None:
    """State a geometry. Its IRI is made from it, since two documents may give a place two."""
    if wkt and place in graph.nodes:
        geometry = iris.part(place, f"geometry-{iris.opaque_key(wkt)}")
        add_values(graph.nodes[place], HAS_GEOMETRY, [geometry])
        graph.nodes[geometry] = {
            v.TYPE: [_GEOMETRY],
            AS_WKT: [LiteralTerm(f"{literal(wkt)}^^{_WKT}")],
        }


def _from_pair(text: str) -> str:
    if "." not in text and text.count(",") > 1:
        text = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text)
    elif re.fullmatch("[0-9]+,[0-9]+", text):  # one number with a decimal comma
        return ""
    found = next(filter(None, (pair.fullmatch(text) for pair in _PAIRS)), None)
    if not found:
        return ""
    angles = []
    for before, sign, *parts, after in (found.groups("")[:6], found.groups("")[6:]):
        degrees = sum(float(part or 0) / 60**at for at, part in enumerate(parts))
        is_negative = sign in ("-", "−") or before + after in ("S", "W")
        angles.append((before + after in ("E", "W"), -degrees if is_negative else degrees))
    (_, latitude), (_, longitude) = sorted(angles, key=lambda angle: angle[0])
    return f"POINT({_decimal(longitude)} {_decimal(latitude)})"


def _decimal(degrees: float) -> str:
    return f"{degrees:.7f}".rstrip("0").rstrip(".")


def _from_binary(text: str) -> str:
    try:
        return "".join(_read_shape(BytesIO(b64decode(text.replace(" ", ""), validate=True))))
    except (ValueError, struct.error):
        return ""


def _read_shape(data: BytesIO, is_member: bool = False) -> tuple[str, str]:
    """The name of the next shape, and its coordinates in brackets."""
    order = "<" if data.read(1) == b"\x01" else ">"

    def count() -> int:
        return int(struct.unpack(f"{order}I", data.read(4))[0])

    def positions(number: int) -> str:
        pairs = (struct.unpack(f"{order}2d", data.read(16)) for _ in range(number))
        return f"({', '.join(f'{_decimal(x)} {_decimal(y)}' for x, y in pairs)})"

    if (code := count()) & _HAS_SRID:
        code, _ = code ^ _HAS_SRID, count()
    if not 0 < code <= (3 if is_member else len(_SHAPES)):
        raise ValueError(code)
    if code < 3:
        return _SHAPES[code - 1], positions(1 if code == 1 else count())
    members = (
        positions(count()) if code == 3 else _read_shape(data, True)[1] for _ in range(count())
    )
    return _SHAPES[code - 1], f"({', '.join(members)})"
