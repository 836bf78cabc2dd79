"""Reads containers as chains, and makes one resource of each box in a finding aid."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from fondsgraph.ingest.ead import box_numbers
from fondsgraph.ingest.ead.box_numbers import Box, is_outer
from fondsgraph.ingest.ead.statements import Statements, node_with
from fondsgraph.ingest.ead.tree import Tag, line
from fondsgraph.model.graph import Node
from fondsgraph.model.terms import Iri, literal
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import ead
from fondsgraph.schemas.containers import CONTAINER, STORED_IN, WITHIN, is_inner, kind_words

# ArchivesSpace puts it at the end of the label, as in "Mixed Materials [31142054875789]".
_BARCODE = re.compile(r"(?:^|[\[(])([A-Za-z]*[0-9]{5,}\w*)[\])]?$")
_LONGEST_CHAIN = 12


@dataclass(slots=True, eq=False)
class _SharedBox:
    """It has only what every mention says, as a steward may yet withhold any of their units."""

    iri: Iri
    kind: str
    number: str
    label: str
    barcode: str


@dataclass(slots=True, eq=False)
class _Mention:
    """One container element. It is a shared `box`, or else a part that may lie in `boxes`."""

    tag: Tag
    kind: str
    number: str
    label: str
    told_kind: str
    is_public: bool
    outer: list["_Mention"]
    box: _SharedBox | None = None
    boxes: list[_SharedBox] = field(default_factory=list)

    @classmethod
    def of(cls, tag: Tag) -> "_Mention":
        label = tag.attributes.get("label", "")
        kind, number = tag.attributes.get("type") or label, line(tag)
        is_public = not (tag.internal or tag.partly_internal)
        return cls(tag, kind, number, label, kind or box_numbers.kind_in(number), is_public, [])

    @property
    def barcode(self) -> str:
        return _barcode_in(self.tag.attributes.get("containerid") or self.label)


@dataclass(slots=True)
class _Unit:
    """A unit that names containers, with the outermost series that it is in."""

    mentions: list[_Mention]
    series: Tag | None
    has_box_above: bool


class _Use(NamedTuple):
    """A box as one mention names it. The mention `is_whole` if it names nothing else."""

    mention: _Mention
    series: Tag | None
    box: Box
    is_whole: bool
    label: str = ""
    barcode: str = ""


class Containers:
    """The containers of one finding aid. Its boxes get IRIs below `scope`.

    What is named in an internal place stays a part of that place, and says nothing of a shared box.
    """

    def __init__(self, root: Tag, scope: Iri) -> None:
        self._units: list[_Unit] = []
        self._by_id: dict[str, _Mention] = {}
        self._gather(root, None, has_box_above=False)
        for unit in self._units:
            self._chain(unit.mentions)
        self._mentions = {each.tag: each for unit in self._units for each in unit.mentions}
        self._share_boxes(scope)
        self._subject: Iri | None = None
        self._parts: dict[tuple[object, ...], Iri] = {}

    def read(self, to: Statements, tag: Tag) -> None:
        """State that a unit lies in a container, and in those around it."""
        mention = self._mentions.get(tag) or _Mention.of(tag)
        if not mention.number:
            return
        if to.iri != self._subject:
            self._subject, self._parts = to.iri, {}
        container, graph = self._resource(to, mention, (mention,)), to.document.graph
        to.add(STORED_IN, container)
        if mention.outer and not graph.values(container, WITHIN):
            # Its own box is internal. After another box, it would seem to lie in that one.
            graph.nodes[to.iri][STORED_IN].sort(key=lambda each: each != container)
        box = None if to.withheld else mention.box
        tag.take("parent")
        if not box or box.kind == mention.kind:
            tag.take("type")
        if not box or box.label:
            tag.take("label")

    def _resource(self, to: Statements, mention: _Mention, path: tuple[_Mention, ...]) -> Iri:
        """`path` leads from the unit's own container out to this one."""
        graph = to.document.graph
        if mention.box and not to.withheld:
            return _described(to, mention.box)
        around = [
            self._resource(to, outer, (*path, outer))
            for outer in (mention.outer if len(path) < _LONGEST_CHAIN else ())
            if outer not in path and (to.withheld or outer.is_public)
        ]
        for each in around:
            graph.add(to.iri, STORED_IN, each)
        key = (mention.kind, mention.number, mention.label, *around)
        if key not in self._parts:
            number = 1
            while (part := iris.part(to.iri, "container", number)) in graph.nodes:
                number += 1
            graph.nodes[part] = _node(mention.kind, mention.number, mention.label)
            if around := around or [_described(to, b) for b in mention.boxes if not to.withheld]:
                graph.nodes[part][WITHIN] = [*dict.fromkeys(around)]
            self._parts[key] = part
        return self._parts[key]

    def _gather(self, unit: Tag, series: Tag | None, has_box_above: bool) -> None:
        tags = unit.fields("container")
        if mentions := [each for each in map(_Mention.of, tags) if each.number]:
            self._units.append(_Unit(mentions, series, has_box_above))
            # A parent may also be a component that describes the box.
            for tag, mention in ((unit, mentions[-1]), *((each.tag, each) for each in mentions)):
                if "id" in tag.attributes:
                    self._by_id.setdefault(tag.attributes["id"], mention)
            has_box_above |= any(each.is_public and is_outer(each.told_kind) for each in mentions)
        for lower in unit.named("c", "dsc", "archdesc"):
            is_series = lower.name == "c" and (
                (_is_series(lower) and not (series and _is_series(series)))
                or (series is None and lower.named("c"))
            )
            self._gather(lower, lower if is_series else series, has_box_above)

    def _chain(self, mentions: list[_Mention]) -> None:
        """Give each container the one around it: its `parent`, or else the one before it."""
        if len(mentions) == 1 and "parent" not in mentions[0].tag.attributes:
            return
        has_parents = any("parent" in each.tag.attributes for each in mentions)
        has_ids = any("id" in each.tag.attributes for each in mentions)
        if len(mentions) == 2 and not (has_parents or has_ids) and is_inner(mentions[0].told_kind):
            mentions = sorted(mentions, key=lambda each: not is_outer(each.told_kind))
        chain: list[_Mention] = []
        for each in mentions:
            attributes, kind = each.tag.attributes, each.told_kind
            named = (self._by_id.get(key) for key in attributes.get("parent", "").split())
            each.outer = [outer for outer in named if outer and outer is not each]
            # ArchivesSpace gives an id to all, and a label to those that are in no other.
            is_top = "id" in attributes and (
                (has_parents and "parent" not in attributes)
                or kind_words(each.label) not in ((), kind_words(kind))
            )
            if each.outer or not chain or is_top or is_outer(kind):
                chain = [*each.outer[:1], each]
                continue
            kinds = [kind_words(before.told_kind) for before in chain]
            if kind_words(kind) in kinds:
                del chain[kinds.index(kind_words(kind)) :]
            each.outer = chain[-1:]
            chain.append(each)

    def _share_boxes(self, scope: Iri) -> None:
        uses = [*self._uses()]
        in_series: dict[tuple[str, ...], dict[Tag | None, list[Box]]] = {}
        kinds = [kind_words(use.box.kind) for use in uses]
        for use, kind in zip(uses, kinds, strict=True):
            in_series.setdefault(kind, {}).setdefault(use.series, []).append(use.box)
        runs = {
            (kind, series): run
            for kind, boxes in in_series.items()
            for series, run in zip(boxes, box_numbers.runs_of([*boxes.values()]), strict=True)
        }
        keys_in_run = [
            (kind, use.box.number, runs[kind, use.series])
            for use, kind in zip(uses, kinds, strict=True)
        ]
        barcodes: dict[object, set[str]] = {}
        for use, key in zip(uses, keys_in_run, strict=True):
            if use.barcode:
                barcodes.setdefault(key, set()).add(use.barcode)

        shared: dict[object, _SharedBox] = {}
        namesakes = Counter[Iri]()
        for use, key in zip(uses, keys_in_run, strict=True):
            known = barcodes.get(key, ())
            barcode = use.barcode or (next(iter(known)) if len(known) == 1 else "")
            identity = (*key[:2], barcode or key[2])
            if (box := shared.get(identity)) is None:
                stem = iris.child(iris.child(scope, "-".join(key[0]) or "container"), key[1])
                namesakes[stem] += 1
                iri = iris.namesake(stem, namesakes[stem])
                box = shared[identity] = _SharedBox(iri, *use.box[:2], use.label, use.barcode)
            box.label = box.label if box.label == use.label else ""
            box.barcode = box.barcode if box.barcode == use.barcode else ""
            if use.is_whole:
                use.mention.box = box
            else:
                use.mention.boxes.append(box)

    def _uses(self) -> Iterator[_Use]:
        public = [each for each in self._mentions.values() if each.is_public]
        has_ranges = not any(
            box_numbers.is_no_range(each.number)
            for each in public
            if not each.outer and len(kind_words(each.kind)) < 2 and not is_inner(each.kind)
        )
        # Another unit that only points to a box does not say what its label does.
        pointed_to = {
            outer
            for unit in self._units
            for each in unit.mentions
            for outer in each.outer
            if outer not in unit.mentions
        }
        for unit in self._units:
            for each in unit.mentions:
                if each.outer or not each.is_public:
                    continue
                kind, barcode = each.told_kind, each.barcode
                if not (barcode or is_outer(kind)) and (is_inner(kind) or unit.has_box_above):
                    continue
                inner = (i.number for i in unit.mentions if each in i.outer and i.is_public)
                meant = (
                    [] if barcode else box_numbers.boxes_meant(each.kind, each.number, has_ranges)
                )
                for box in meant:
                    yield _Use(each, unit.series, box, is_whole=False)
                if not meant:
                    box = Box(each.kind, each.number, next(inner, ""))
                    yield _Use(each, unit.series, box, True, each.label, barcode)
                    if each in pointed_to:
                        yield _Use(each, unit.series, box, is_whole=True)


@lru_cache(maxsize=1024)
def _barcode_in(text: str) -> str:
    found = _BARCODE.search(text)
    return found[1] if found else ""


def _is_series(unit: Tag) -> bool:
    return unit.attributes.get("level") == "series"


def _described(to: Statements, box: _SharedBox) -> Iri:
    nodes = to.document.graph.nodes
    if box.iri not in nodes:
        nodes[box.iri] = _node(box.kind, box.number, box.label)
        if box.barcode:
            nodes[box.iri][ead.BARCODE] = [literal(box.barcode)]
    return box.iri


def _node(kind: str, number: str, label: str) -> Node:
    texts = {
        v.LABEL: f"{kind} {number}".strip(),
        ead.KIND: kind,
        ead.CONTAINER_NUMBER: number,
        ead.NOTE: label,
    }
    return node_with(CONTAINER, texts)
