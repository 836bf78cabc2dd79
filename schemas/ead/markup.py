"""How EAD's elements and attributes are spelt in HTML, and in EAD 2002 where it lacks them."""

import re
from collections.abc import Mapping
from urllib.parse import unquote

HTML_TAGS = {
    "blockquote": "blockquote",
    "chronlist": "dl",
    "colspec": "col",
    "emph": "em",
    "entry": "td",
    "event": "dd",
    "extref": "a",
    "item": "li",
    "label": "dt",
    "lb": "br",
    "list": "ul",
    "p": "p",
    "row": "tr",
    "tbody": "tbody",
    "tgroup": "table",
    "thead": "thead",
    "title": "cite",
}
"""An element that has any other tag gives its name as the `class`. Attributes begin `data-`."""
EAD_NAMES = {tag: name for name, tag in HTML_TAGS.items()}

ELEMENT = "element"
"""The name under which `altrender` has the true name of an element that stands in for another."""

_EXTRA = re.compile(r" ?\{([^\W\d][\w.-]*)=([^{}]*)\}")
_RESERVED = re.compile("[%{}]")


def with_extras(altrender: str, extras: Mapping[str, str]) -> str:
    """An `altrender` that also holds attributes which EAD 2002 does not allow on its element."""
    escaped = (_RESERVED.sub(lambda c: f"%{ord(c[0]):X}", value) for value in extras.values())
    pairs = [f"{{{name}={value}}}" for name, value in zip(extras, escaped, strict=True)]
    return " ".join(filter(None, [altrender, *pairs]))


def split_extras(altrender: str) -> tuple[str, dict[str, str]]:
    """The inverse of `with_extras`."""
    extras = {name: unquote(value) for name, value in _EXTRA.findall(altrender)}
    return _EXTRA.sub("", altrender).strip(), extras
