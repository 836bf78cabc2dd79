"""Looks at a DOCTYPE before the parser does, so that no entity grows unbounded or goes missing.

With an outside DTD, Expat drops an unknown entity from an attribute without a word, and how far
it lets entities grow depends on its version. So both are settled here, on the text.
"""

import re
from collections import Counter
from dataclasses import dataclass, field
from html.entities import html5

from fondsgraph.model import limits
from fondsgraph.model.errors import InputError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_

_QUOTED = rb"""(?:"[^"]*+"|'[^']*+')"""
_ASIDE = rb"(?:<!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z))"
_DOCTYPE = re.compile(
    rb"(?:\s++|%b)*+<!DOCTYPE(?P<head>(?:[^\[>\"']++|%b)*+)"
    rb"(?:\[(?P<subset>(?:%b|%b|[^\]\"'])*+)\]\s*)?>" % (_ASIDE, _QUOTED, _ASIDE, _QUOTED),
    re.DOTALL,
)
_IN_SUBSET = re.compile(
    rb"%b|<!(?P<kind>[A-Z]++)\s*+(?P<name>[^\s>\"']*+)\s*+(?P<rest>(?:[^>\"']++|%b)*+)>?"
    rb"|(?P<parameter>%%[^\s;%%<]++;)" % (_ASIDE, _QUOTED),
    re.DOTALL,
)
_NOT_MARKUP = rb"<!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)"
_REFERENCE = re.compile(_NOT_MARKUP + rb"|&([^#;&<\s][^;&<\s]*+);", re.DOTALL)
_START_TAG = re.compile(rb"<([^\s/<>!?]++)")
_CHARACTER = re.compile(rb"&#(?:x0*([0-9A-Fa-f]{1,6})|0*([0-9]{1,7}));")
_PREDEFINED = frozenset((b"amp", b"lt", b"gt", b"quot", b"apos"))


@dataclass(frozen=True, slots=True)
class UnreadEntity:
    """An entity whose text is in another file, `outside`, or in no declaration at all."""

    name: str
    line: int
    outside: str | None

    def refusal(self) -> Note:
        """Why a file that needs it cannot be read."""
        if self.outside is None:
            return undeclared_entity(self.name)
        return Note(
            N_(
                "the entity &%(name)s; stands for the outside file %(file)s, which is never read. "
                "Paste its text in."
            ),
            {"name": self.name, "file": repr(self.outside)},
        )


@dataclass(frozen=True, slots=True)
class SettledDoctype:
    """A file that declares each entity it uses. That took `added` bytes, and no new line."""

    utf8: bytes
    added: int
    unread: list[UnreadEntity]


def undeclared_entity(name: str) -> Note:
    """What to say of an entity that has no declaration."""
    known = html5.get(f"{name};")
    if known is None:
        return Note(
            N_("the entity &%(name)s; is not declared in the file. Write it out."), {"name": name}
        )
    mend = "".join(f"&#{ord(character)};" for character in known)
    return Note(
        N_("the entity &%(name)s; is not declared in the file. Write %(mend)s."),
        {"name": name, "mend": mend},
    )


def too_much_growth(size: int) -> Note:
    """What to say of a file of this size that would grow past the limit."""
    return Note(
        N_("entities would add more than the limit of %(most)s bytes. Write them out."),
        {"most": f"{_allowance(size):,}"},
    )


def _allowance(size: int) -> int:
    return max(limits.ENTITY_GROWTH_BYTES, size)


def settle_doctype(utf8: bytes, file: str, first_line: int) -> SettledDoctype | None:
    """None for a file with no DOCTYPE. Raises InputError if its entities pass a limit."""
    doctype = _DOCTYPE.match(utf8)
    if doctype is None:
        return None
    subset = _Subset(file, first_line + utf8.count(b"\n", 0, doctype.start("head")), len(utf8))
    inert = _IN_SUBSET.sub(subset.note, doctype["subset"] or b"")
    subset.measure(utf8, doctype.end())
    has_outside_dtd = subset.has_parameters or len(doctype["head"].split()) > 1
    declarations, unread = [], []
    line, counted = first_line, 0
    for name, offset in sorted(subset.unknown.items(), key=lambda item: item[1]):
        label, outside = name.decode(), subset.outside.get(name)
        text = html5.get(f"{label};") if has_outside_dtd and outside is None else None
        if text is None:
            line, counted = line + utf8.count(b"\n", counted, offset), offset
            unread.append(UnreadEntity(label, line, outside))
        escaped = "".join(f"&#38;#{ord(character)};" for character in text or f"&{label};")
        if re.fullmatch(r"[^\W\d][\w.-]*", label):
            declarations.append(f'<!ENTITY {label} "{escaped}">'.encode())
    # The first declaration of a name counts, so ours go first.
    start = doctype.end("head")
    end = doctype.end("subset") + 1 if doctype["subset"] is not None else start
    settled = b"".join((utf8[:start], b"[", *declarations, inert, b"]", utf8[end:]))
    return SettledDoctype(settled, len(settled) - len(utf8), unread)


@dataclass(slots=True)
class _Subset:
    """The declarations of an internal subset, and what using them would add to a text."""

    file: str
    line: int
    size: int
    has_parameters: bool = False
    values: dict[bytes, bytes] = field(default_factory=dict)
    outside: dict[bytes, str] = field(default_factory=dict)
    defaults: Counter[bytes] = field(default_factory=Counter)
    unknown: dict[bytes, int] = field(default_factory=dict)
    measured: dict[bytes, tuple[int, int]] = field(default_factory=dict)
    spent: int = 0

    def note(self, match: re.Match[bytes]) -> bytes:
        """Note a declaration. A parameter entity is blanked, or those after it would be ignored."""
        name, rest = match["name"], match["rest"]
        if match["parameter"]:
            self.has_parameters = True
            return b" " * len(match[0])
        quoted = re.findall(_QUOTED, rest or b"")
        if match["kind"] == b"ATTLIST" and quoted:
            growth = self._growth(rest, 0, 0, match.start())[0]
            self._spend(growth)
            self.defaults[name] += len(rest) + growth
            self.measured.clear()
        elif match["kind"] == b"ENTITY" and quoted and self._is_new(name):
            if rest.startswith(quoted[0]):
                self.values[name] = _CHARACTER.sub(_character, quoted[0][1:-1])
            else:
                self.outside[name] = quoted[-1][1:-1].decode()
        return match[0]

    def measure(self, utf8: bytes, start: int) -> None:
        """Refuse a body that would grow too much, and note the entities that it lacks."""
        self._spend(self._growth(utf8, start, 0, None)[0])

    def _is_new(self, name: bytes) -> bool:
        return not (
            name == b"%" or name in _PREDEFINED or name in self.values or name in self.outside
        )

    def _spend(self, growth: int) -> None:
        self.spent += growth
        if self.spent > _allowance(self.size):
            raise InputError(self.file, too_much_growth(self.size), self.line)

    def _growth(self, text: bytes, start: int, depth: int, used_at: int | None) -> tuple[int, int]:
        """The bytes that a text gains, and how deep the entities in it nest."""
        growth = height = 0
        for reference in _REFERENCE.finditer(text, start):
            name = reference[1]
            offset = reference.start() if used_at is None else used_at
            if name in self.values:
                size, levels = self._entity(name, depth + 1, offset)
                growth, height = growth + size, max(height, levels)
            elif name and name not in _PREDEFINED:
                self.unknown.setdefault(name, offset)
        if self.defaults:
            growth += sum(self.defaults[tag[1]] for tag in _START_TAG.finditer(text, start))
        return growth, height

    def _entity(self, name: bytes, depth: int, used_at: int) -> tuple[int, int]:
        if name not in self.measured and depth <= limits.NESTING_DEPTH:
            growth, height = self._growth(self.values[name], 0, depth, used_at)
            self.measured[name] = len(self.values[name]) + growth, height + 1
        if name not in self.measured or self.measured[name][1] > limits.NESTING_DEPTH:
            raise InputError(
                self.file,
                Note(
                    N_(
                        "the entity &%(name)s; contains itself, or entities nest deeper than the "
                        "limit of %(most)s"
                    ),
                    {"name": name.decode(), "most": limits.NESTING_DEPTH},
                ),
                self.line,
            )
        return self.measured[name]


def _character(match: re.Match[bytes]) -> bytes:
    """A character reference in a declaration is expanded at once, and may spell more markup."""
    code = int(match[1], 16) if match[1] else int(match[2])
    return chr(min(code, 0x10FFFF)).encode(errors="replace")
