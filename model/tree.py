"""The element tree that XML files, tables and forms are all read into and written from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

XML_SPACE = " \t\r\n"


@dataclass(slots=True, eq=False)
class Element:
    """An XML element that knows its exact line and its byte offset in the decoded source.

    An attribute in a namespace has the key `{namespace}name`. `text` precedes the first child,
    and `tail` follows the element. `prefixes` are the namespace declarations in scope.
    """

    name: str
    namespace: str = ""
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Element"] = field(default_factory=list)
    text: str = ""
    tail: str = ""
    line: int = 0
    offset: int = 0
    prefixes: Mapping[str | None, str] | None = None

    def find(self, *path: str) -> "Element | None":
        """The first element at this path of names below this one."""
        if not path:
            return self
        for child in self.children:
            if child.name == path[0]:
                return child.find(*path[1:])
        return None

    def find_all(self, name: str) -> list["Element"]:
        """The children with this name."""
        return [child for child in self.children if child.name == name]

    def find_text(self, *path: str) -> str:
        """The text of the first element at this path, or an empty string."""
        found = self.find(*path)
        return "" if found is None else found.text

    def walk(self) -> Iterator["Element"]:
        """This element and all below it, in document order."""
        pending = [self]
        while pending:
            element = pending.pop()
            yield element
            pending.extend(reversed(element.children))
