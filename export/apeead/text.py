"""Puts the text of any EAD 2002 element into the few phrases and blocks that apeEAD has."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from fondsgraph.export.ead import grammar
from fondsgraph.export.ead.elements import XmlElement, as_uri, element, name_of
from fondsgraph.schemas.ead import XLINK
from fondsgraph.schemas.ead.markup import ELEMENT, split_extras

_SPACE = re.compile(r"\s+", re.ASCII)

IN_TITLE = frozenset(("emph", "lb"))
_IN_PARAGRAPH = IN_TITLE | {"extref"}
_LISTS = ("chronlist", "index", "list")
_BLOCKS = {*_LISTS, *grammar.PROSE, "address", "descgrp", "p", "table", "thead"}
_LINES = {*_BLOCKS, *"addressline chronitem defitem head indexentry item row".split()}  # noqa: SIM905
_BETWEEN_CHILDREN = {"chronitem": ": ", "defitem": ": ", "indexentry": ": "}


class Target(NamedTuple):
    """A unit that a cross-reference points to. Without a server it has no `address`."""

    title: str
    address: str


class Run(NamedTuple):
    """A piece of running text, with what marks it: `bold`, `italic`, `lb`, or an `href`."""

    text: str
    mark: str = ""
    href: str = ""


_BREAK = Run(" ", "lb")


def given(source: XmlElement, name: str) -> str:
    """An attribute, wherever the EAD writer had to put it."""
    value = source.get(name) or source.get(f"{{{XLINK}}}{name}")
    if not value and (altrender := source.get("altrender")):
        value = split_extras(altrender)[1].get(name)
    return value or ""


def made(name: str, text: str = "", **attributes: str) -> XmlElement:
    """An element with those of the attributes that have a value."""
    result = element(name, text)
    result.attrib.update({key: value for key, value in attributes.items() if value})
    return result


def link(name: str, href: str, text: str = "", **attributes: str) -> XmlElement:
    """A simple link. The `attributes` are XLink's."""
    named = {"type": "simple", "href": as_uri(href), **attributes}
    return made(name, text, **{f"{{{XLINK}}}{key}": value for key, value in named.items()})


def headed(name: str, head: str, children: Iterable[XmlElement]) -> XmlElement:
    """A note or a list. Where a heading is all that there is, it becomes the text."""
    result = element(name)
    result.extend(children)
    if head:
        result.insert(0, element("head" if len(result) else "p", head))
    return result


def filled(target: XmlElement, runs: Iterable[Run], allowed: Collection[str] = ()) -> XmlElement:
    """An element with these runs added. Where no link is `allowed`, its address follows it."""
    last = target[-1] if len(target) else None
    for run in runs:
        text, mark, href = run
        if href and "extref" in allowed:
            target.append(last := link("extref", href, text))
        elif mark == "lb" and mark in allowed:
            target.append(last := element("lb"))
        elif mark and not href and "emph" in allowed:
            target.append(last := made("emph", text, render=mark))
        else:
            added = _with_address(run)
            if last is None:
                target.text = (target.text or "") + added
            else:
                last.tail = (last.tail or "") + added
    return target


class TextWriter:
    """`targets` has the units that are pointed to, by the ids in the EAD."""

    def __init__(self, targets: Mapping[str, Target]) -> None:
        self._targets = targets

    def plain(self, source: XmlElement) -> str:
        """All that an element says, on one line."""
        return _SPACE.sub(" ", "".join(map(_with_address, self.runs(source)))).strip()

    def head_of(self, source: XmlElement) -> str:
        """The heading of an element, or else its label."""
        has_head = len(source) and name_of(source[0]) == "head"
        return self.plain(source[0]) if has_head else given(source, "label")

    def runs(self, source: XmlElement, without: Collection[str] = ()) -> list[Run]:
        """The running text of an element, but for some children. Blocks in it become lines."""
        name = name_of(source)
        if not len(source) and name not in grammar.LINKS and name != "emph":
            text = source.text or given(source, "normal")
            return [_BREAK] if name == "lb" else [Run(text)] * bool(text)
        runs = [Run(source.text)] if source.text else []
        for child in source:
            if name_of(child) not in without:
                _append(runs, self.runs(child), child, source)
            runs += [Run(child.tail)] if child.tail else []
        return self._marked(source, _trimmed(runs))

    def blocks(self, source: XmlElement, only_paragraphs: bool = False) -> Iterator[XmlElement]:
        """What a note holds after its heading. A note inside it gets a heading in bold."""
        for at, child in enumerate(source):
            if at or name_of(child) != "head":
                yield from self.block(child, only_paragraphs)

    def block(self, source: XmlElement, only_paragraphs: bool = False) -> Iterator[XmlElement]:
        """Any element as paragraphs, lists and tables."""
        name = name_of(source)
        if name == "p":
            yield from self._split(source, only_paragraphs)
        elif name not in _BLOCKS or name == "address":
            yield from paragraphs(self.runs(source))
        elif name == "table" and not only_paragraphs:
            yield self._table(source)
        elif name in _LISTS and not only_paragraphs and self._fits_a_list(source):
            yield self._list(source)
        else:
            yield from paragraphs([Run(self.head_of(source), "bold")])
            if name == "table":
                for row in (row for part in source.iterfind("*/*") for row in part):
                    yield from paragraphs(self.runs(row))
            else:
                yield from self.blocks(source, only_paragraphs)

    def _marked(self, source: XmlElement, runs: list[Run]) -> list[Run]:
        name = given(source, ELEMENT) or name_of(source)
        if name in grammar.LINKS:
            href, text = given(source, "href"), "".join(run.text for run in runs)
            key = href[1:] if href.startswith("#") else given(source, "target")
            target = self._targets.get(key, Target("", ""))
            href = target.address if key else href
            if not text.strip():
                text = given(source, "title") or target.title or href
                runs = [Run(text)] * bool(text)
            if href and not any(run.href for run in runs):
                return [Run(text, href=href)]
        render = given(source, "render") or "italic" * (name in ("emph", "title"))
        if "quote" in render:
            return [Run("“"), *runs, Run("”")] if runs else []
        if mark := "bold" if "bold" in render else "italic" * (render in ("italic", "underline")):
            return [run._replace(mark=run.mark or mark) for run in runs]
        return runs

    def _split(self, paragraph: XmlElement, only_paragraphs: bool) -> Iterator[XmlElement]:
        """A paragraph may hold no list or table, so it ends before one."""
        if not any(name_of(child) in _BLOCKS for child in paragraph):
            yield from paragraphs(self.runs(paragraph))
            return
        runs = [Run(paragraph.text or "")]
        for child in paragraph:
            if name_of(child) in _BLOCKS:
                yield from paragraphs(runs)
                yield from self.block(child, only_paragraphs)
                runs = []
            else:
                runs += self.runs(child)
            runs.append(Run(child.tail or ""))
        yield from paragraphs(runs)

    def _fits_a_list(self, source: XmlElement) -> bool:
        """An item can hold no link, so a list with links is written as paragraphs."""
        entries = [child for child in source if name_of(child) != "head"]
        if not entries or any(name_of(child) in _BLOCKS for child in entries):
            return False
        return not any(run.href for child in entries for run in self.runs(child))

    def _list(self, source: XmlElement) -> XmlElement:
        items = (self._item(child) for child in source if name_of(child) != "head")
        result = headed("list", self.head_of(source), items)
        result.set("type", "ordered" if source.get("type") == "ordered" else "marked")
        return result

    def _item(self, source: XmlElement) -> XmlElement:
        """An item holds either emphasis or lists, and never both."""
        lists = [child for child in source if name_of(child) in _LISTS]
        if not lists or not all(map(self._fits_a_list, lists)):
            return filled(element("item"), self.runs(source), IN_TITLE)
        item = filled(element("item"), self.runs(source, without=_LISTS))
        item.extend(map(self._list, lists))
        return item

    def _table(self, source: XmlElement) -> XmlElement:
        groups = []
        for group in source.iterfind("{*}tgroup"):
            groups.append(made("tgroup", cols=group.get("cols", "")))
            for part in (each for each in group if name_of(each) != "colspec"):
                rows = (
                    headed("row", "", (element("entry", self.plain(cell)) for cell in row))
                    for row in part
                )
                groups[-1].append(headed(name_of(part), "", rows))
        return headed("table", self.head_of(source), groups)


def paragraphs(runs: list[Run]) -> list[XmlElement]:
    """One paragraph, or none if there are no words."""
    has_words = any(run.text.strip() for run in runs)
    return [filled(element("p"), _trimmed(runs), _IN_PARAGRAPH)] if has_words else []


def _with_address(run: Run) -> str:
    return f"{run.text} ({run.href})" if run.href not in ("", run.text.strip()) else run.text


def _append(runs: list[Run], more: list[Run], child: XmlElement, parent: XmlElement) -> None:
    """Add the text of a child, with a separator where only the markup parted it from the rest."""
    if name_of(child) in _LINES:
        runs += [_BREAK] * bool(runs and runs[-1] != _BREAK) + more + [_BREAK]
        return
    before = child.getprevious()
    if more and runs and before is not None and not before.tail:
        name = name_of(parent)
        if name in grammar.SEQUENCES:
            runs.append(Run(_BETWEEN_CHILDREN.get(name, "; ")))
        elif {name_of(before), name_of(child)}.isdisjoint(IN_TITLE):
            runs.append(Run(" "))
    runs += more


def _trimmed(runs: list[Run]) -> list[Run]:
    while runs and runs[-1] == _BREAK and len(runs) > 1:
        runs = runs[:-1]
    return runs
