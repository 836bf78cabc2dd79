"""Covers that use every row of the table."""

from itertools import count

from lxml import etree

from fondsgraph.schemas.aes.fields import COVER
from fondsgraph.schemas.mapping import Group

VALUES = {
    "code": "0",
    "digits": "00990014",
    "date": "2021-02-15",
    "date-time": "2021-02-15T10:20:00+02:00",
    "integer": "75",
    "base64": "c2lnbmF0dXJl",
}
# The rows whose fill rules leave no room for a word of their own.
FILLED = {2: "XML", 3: "1.0", 4: "uk", 5: "UTF-8", 8: "Таємно", 45: "ДСТУ 4145:2002", 89: "1-14"}
FILLED |= {49: "case.word049x", 76: "case.word076x", 84: "2019-2021"}


def _rows(group, path):
    for field in group.fields:
        yield int(field.clause.removeprefix("row ")), (path, field)
        if isinstance(field.type, Group):
            yield from _rows(field.type, f"{path}/{field.name}")


ROWS = dict(_rows(COVER, "."))
"""By row number: the path of the element that the field stands in, and the field."""


def word(row):
    """What the text in a row starts with, and no other text holds."""
    return f"word{row:03}x"


def cover(value=None, times=lambda field: 1):
    """A valid cover. `value` may give a field's text, and `times` how often it occurs."""
    serial = count(1)

    def fill(element, group):
        for field in group.fields:
            for _ in range(times(field)):
                if isinstance(field.type, Group):
                    fill(etree.SubElement(element, field.name), field.type)
                    continue
                row = int(field.clause[4:])
                usual = FILLED.get(row) or f"{word(row)} {next(serial)}"
                text = value(field) if value else None
                text = VALUES.get(field.type.kind, usual) if text is None else text
                if field.attribute:
                    element.set(field.name, text)
                else:
                    etree.SubElement(element, field.name).text = text
        return element

    return fill(etree.Element("UIO"), COVER)


def holder(root, row):
    """The first element that holds a row."""
    return root.find(ROWS[row][0])


def cover_with(texts):
    """A full cover, with these texts by row number."""
    root = cover()
    for row, text in texts.items():
        holder(root, row).set(ROWS[row][1].name, text)
    return root


def as_bytes(root):
    """The cover with each attribute on a line of its own."""
    lines = []

    def write(element):
        if element.tag == "EXT":
            lines.append(etree.tostring(element, encoding="unicode", with_tail=False))
            return
        lines.append(f"<{element.tag}")
        for name, text in element.attrib.items():
            lines.append(etree.tostring(etree.Element("a", {name: text}), encoding="unicode")[3:-2])
        lines[-1] += ">" if len(element) else "/>"
        for child in element:
            write(child)
        if len(element):
            lines.append(f"</{element.tag}>")

    write(root)
    return "\n".join(lines).encode()


def line_of(xml, path, attribute=None):
    """The line on which the last element at a path starts, or one of its attributes."""
    root = etree.fromstring(xml)
    element = root.findall(path)[-1]
    starts = [
        n for n, line in enumerate(xml.split(b"\n"), 1) if line[:1] == b"<" and line[1:2] != b"/"
    ]
    line = starts[list(root.iter()).index(element)]
    return line + 1 + list(element.attrib).index(attribute) if attribute else line
