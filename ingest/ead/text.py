"""Mixed content as plain text: a blank line parts paragraphs, and a line break list items."""

import re
from collections.abc import Collection
from unicodedata import normalize

from fondsgraph.ingest.ead.tree import Tag
from fondsgraph.schemas.ead import NOTES

# Stand-ins for the breaks while space is being collapsed. XML allows neither character.
_PARAGRAPH, _LINE = "\x01", "\x02"
_SPACE = re.compile(r"[ \t\r\n]+")
_PARAGRAPH_BREAK = re.compile("[ \x02]*\x01[ \x01\x02]*")
_LINE_BREAK = re.compile(" ?\x02[ \x02]*")
_BLANK_LINES = re.compile(r"\n[ \t]*\n")

_BLOCKS = {
    *NOTES,
    *("address", "blockquote", "chronlist", "daodesc", "descriptivenote", "head", "index"),
    *("list", "p", "table"),
}
_LINES = {"addressline", "chronitem", "defitem", "indexentry", "item", "lb", "listhead", "row"}
# In a paragraph these run on with the text. Between paragraphs each stands on its own line.
_REFERENCES = {"archref", "bibref", "extref", "legalstatus", "ref", "title"}
# Elements whose children stand side by side with no text between them.
_SEPARATORS = {
    "chronitemset": "; ",
    "dateset": ", ",
    "daterange": "–",
    "defitem": ": ",
    "eventgrp": "; ",
    "indexentry": ": ",
    "listhead": " | ",
    "namegrp": "; ",
    "ptrgrp": ", ",
    "row": " | ",
}
# Elements that are often written with no space between them and the text beside them.
_SET_APART = {
    *("corpname", "date", "dimensions", "extent", "famname", "genreform", "geogname", "imprint"),
    *("language", "name", "num", "persname", "physfacet", "publisher", "repository", "script"),
    *("subarea", "unitdate", "unitid", "unittitle"),
}
_NOT_TEXT = {"c", "dao", "daogrp", "dsc", "objectxmlwrap"}


def paragraphs(tag: Tag, without: Collection[Tag] = ()) -> str:
    """The text of an element but for some children, with the address of each link in it."""
    return _tidy(_content(tag, without, links=True))


def line(tag: Tag, without: Collection[Tag] = ()) -> str:
    """The words of an element as one line, as a title or an identifier needs them."""
    return _SPACE.sub(" ", _tidy(_content(tag, without, links=False)))


def _tidy(text: str) -> str:
    text = _LINE_BREAK.sub("\n", _PARAGRAPH_BREAK.sub("\n\n", _SPACE.sub(" ", text)))
    return normalize("NFC", text.strip())


def _content(tag: Tag, without: Collection[Tag], links: bool) -> str:
    tag.carried = tag.text_carried = True
    if not tag.children:
        if tag.name in NOTES:  # a note without its p elements
            return _BLANK_LINES.sub(_PARAGRAPH, tag.text)
        return tag.text if tag.text.strip() else tag.take("standarddate") or tag.text
    pieces = [
        "" if child in without or child.name in _NOT_TEXT else _piece(child, tag, links)
        for child in tag.children
    ]
    if not tag.has_own_text() and (joined := _side_by_side(tag, pieces)) is not None:
        return joined
    texts, last, apart = [tag.text], tag.text[-1:], False
    for child, piece in zip(tag.children, pieces, strict=True):
        for text, set_apart in ((piece, child.name in _SET_APART), (child.tail, False)):
            if text:
                if (apart or set_apart) and text[0].isalnum() and _wants_space(last):
                    texts.append(" ")
                texts.append(text)
                last, apart = text[-1], set_apart
    return "".join(texts)


def _wants_space(character: str) -> bool:
    return character.isalnum() or character in (",", ";", ":", ".", ")")


def _side_by_side(tag: Tag, pieces: list[str]) -> str | None:
    cells = [piece.strip(" \t\r\n\x01\x02") for piece in pieces]
    filled = [cell for cell in cells if cell]
    if tag.name == "row":
        return " | ".join(cells)
    if tag.name == "chronitem":
        return ": ".join(filter(None, [*filled[:1], "; ".join(filled[1:])]))
    if tag.name in _SEPARATORS:
        return _SEPARATORS[tag.name].join(filled)
    if tag.children[0].name == "part":
        separator = ", " if tag.name in ("persname", "famname", "corpname", "name") else " -- "
        ends = [f"{cell} " if cell[-1] in ".,:;" else cell + separator for cell in filled[:-1]]
        return "".join(ends + filled[-1:])
    return None


def _piece(tag: Tag, parent: Tag, links: bool) -> str:
    text = _content(tag, (), links)
    address = tag.take("href") if links else ""
    if address and address not in text:
        label = text.strip() or tag.take("title")
        text = f"{label} ({address})" if label else f" {address} "
    if tag.name in ("note", "footnote") and parent.name not in NOTES:
        words = text.replace(_PARAGRAPH, " ").strip()
        return f" [{words}]" if words else ""
    if tag.name in _BLOCKS or tag.name == "note":
        edge = _LINE if parent.name in _LINES else _PARAGRAPH
        return f"{edge}{text}{edge}"
    if tag.name in _LINES or (tag.name in _REFERENCES and parent.name in NOTES):
        return f"{_LINE}{text}{_LINE}"
    return text
