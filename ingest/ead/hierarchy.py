"""Reads a finding aid: its header, and its units from the top down."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from fondsgraph.ingest.ead import czech
from fondsgraph.ingest.ead.containers import Containers
from fondsgraph.ingest.ead.description import FieldReader
from fondsgraph.ingest.ead.header import read_header
from fondsgraph.ingest.ead.headings import Headings
from fondsgraph.ingest.ead.keys import identity_of, storage_key, unit_key
from fondsgraph.ingest.ead.marks import apply_marks
from fondsgraph.ingest.ead.references import aim_pointers, state_references
from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, count_not_carried, tags_of
from fondsgraph.ingest.ead.wrapped_fonds import unwrap_fonds
from fondsgraph.ingest.xml.parser import XmlFile
from fondsgraph.ingest.xml.structure import likely_name
from fondsgraph.model.document import Document, RecordedOrigin
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Fault, Place
from fondsgraph.model.graph import Graph
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri, integer, literal
from fondsgraph.model.translations import N_
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.code_lists import code_list, level
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas import ead

_UNIT_CLASSES = (v.term("fg:EadUnit"), v.RECORD_RESOURCE)
_ROOT_ORDER = ("eadheader", "frontmatter", "archdesc")
_BEFORE_DID = ("head", "runner")


def read_ead(xml: XmlFile, file: str, minter: Minter, seen: Counter[Iri] | None = None) -> Document:
    """An EAD 2002 or EAD3 file as a document. Raises InputError if it describes nothing.

    `seen` counts the finding aids of a wrapper, so that two with one identifier stay two.
    """
    faults: list[Fault] = []
    root, pointers = tags_of(xml, faults)
    archdesc = next(root.below("archdesc"), None)
    if archdesc is None:
        raise InputError(
            file, Note(N_("the finding aid has no archdesc, so it describes nothing")), root.line
        )
    apply_marks(root, archdesc, faults)
    if is_czech := czech.is_czech(root):
        czech.restate(root, archdesc, faults)
    identity, origin = identity_of(root, archdesc), RecordedOrigin()
    unwrap_fonds(archdesc)
    aim_pointers(archdesc, pointers)
    iri = minter.document("ead", "-".join(filter(None, (identity.agency, identity.key))))
    seen = Counter() if seen is None else seen
    seen[iri] += 1
    top_iri = iris.namesake(minter.mint("ead", identity.agency or "none", identity.key), seen[iri])
    iri = iris.namesake(iri, seen[iri])
    document = Document(
        format="ead", file=file, iri=iri, graph=Graph(), origin=origin, faults=faults
    )
    header = Statements(document, origin, iri, withheld=False)
    _read_header(header, root)

    headings = Headings(document.graph, minter, identity, archdesc)
    containers = Containers(root, minter.mint("container", storage_key(identity, archdesc)))
    fields = partial(FieldReader, headings=headings, containers=containers)
    top = _start_unit(header, archdesc, top_iri, top_iri)
    top.add(v.DESCRIBED_IN, iri)
    fields(top).read(archdesc, header.text(ead.HEADER_FIELDS["titleproper"]))
    if not top.text(v.HOLDER):
        headings.link_holder_by_code(top)
    _read_below(top, _top_components(root, archdesc, faults), top_iri, fields)
    state_references(top)
    if is_czech:  # the profile lets a unit go without a title
        document.faults = [fault for fault in faults if fault.kind != "ead-untitled"]

    count_not_carried(root, document.not_carried)
    return document


def _top_components(root: Tag, archdesc: Tag, faults: list[Fault]) -> Iterator[Tag]:
    """Those in the archdesc, and any that a file puts beside it."""
    for tag in root.below("archdesc", "c"):
        if tag is archdesc:
            yield from tag.below("c")
        elif tag.name == "c":
            yield tag
        else:
            faults.append(replace(root.warning("repeated", tag.written), place=Place(tag.line)))


def _read_header(header: Statements, root: Tag) -> None:
    header.add(v.TYPE, ead.FORMAT.document_type)
    header.place(None, root)
    faults = header.document.faults
    if not root.named("eadheader"):
        faults.append(root.warning("required", "eadheader"))
    _check_order(root, sorted(root.named(*_ROOT_ORDER), key=_rank_in_root), faults)
    for eadheader in root.named("eadheader")[:1]:
        read_header(header, eadheader)


def _rank_in_root(tag: Tag) -> int:
    return _ROOT_ORDER.index(tag.name)


def _check_order(parent: Tag, ordered: list[Tag], faults: list[Fault]) -> None:
    """Warn of the first child that does not stand where `ordered` has it."""
    members = set(ordered)
    found = [child for child in parent.children if child in members]
    for expected, child in zip(ordered, found, strict=True):
        if expected is not child:
            order = ", ".join(dict.fromkeys(tag.written for tag in ordered))
            fault = expected.warning("order", expected.written)
            faults.append(replace(fault, details={"parent": parent.written, "order": order}))
            return


def _start_unit(above: Statements, tag: Tag, iri: Iri, top: Iri) -> Statements:
    """A unit with all that its own tag says. `above` is its parent, or else the header."""
    unit = above.of(iri, tag.internal)
    unit.place(None, tag)
    tag.iri = iri
    for node_class in _UNIT_CLASSES:
        unit.add(v.TYPE, node_class)
    unit.add(v.TOP_UNIT, top)
    # A unit below a withheld one keeps its own marks, as they outlast the other's.
    by_wrapper = [ead.MARKED_INTERNAL] if tag.internal and not above.withheld else []
    for reason in dict.fromkeys(tag.reasons or by_wrapper):
        unit.add(v.WITHHELD, literal(reason.code))
    _read_level(unit, tag)
    unit.add_text(v.COMPONENT_ID, tag.attributes.get("id", ""))
    faults = unit.document.faults
    names = [child.name for child in tag.children]
    if names[:1] == ["did"] and names.count("did") == 1:
        return unit
    if not tag.named("did"):
        faults.append(replace(tag.warning("required", "did"), subject=iri))
    fields = [child for child in tag.children if child.name not in _BEFORE_DID]
    _check_order(tag, sorted(fields, key=lambda child: child.name != "did"), faults)
    return unit


def _read_below(
    parent: Statements,
    components: Iterable[Tag],
    top: Iri,
    fields: Callable[[Statements], FieldReader],
) -> None:
    """The components of a unit, and all below them, through any dsc or other wrapper."""
    seen: dict[Iri, int] = {}
    for position, component in enumerate(components, 1):
        stem = iris.child(parent.iri, unit_key(component))
        seen[stem] = seen.get(stem, 0) + 1
        unit = _start_unit(parent, component, iris.namesake(stem, seen[stem]), top)
        unit.add(v.PARENT, parent.iri)
        unit.add(v.POSITION, integer(position))
        fields(unit).read(component)
        _read_below(unit, component.below("c"), top, fields)


def _read_level(unit: Statements, tag: Tag) -> None:
    name = given = tag.take("level")
    if given and given not in ead.LEVELS:
        name = likely_name(given, ead.LEVELS) or given
        kind = "ead-value-read-as" if name in ead.LEVELS else "ead-level"
        fault = tag.warning(kind, "level", given, name)
        unit.document.faults.append(replace(fault, subject=unit.iri))
    # In apeEAD the top unit must be called a fonds, whatever it is.
    is_stand_in = name == "fonds" and tag.attributes.get("otherlevel") in ead.LEVELS
    if name in ("", "otherlevel") or is_stand_in:
        name = tag.take("otherlevel") or name
    if name in code_list("level").concepts:
        unit.add(v.LEVEL, level(name))
    elif name:
        shared = ead.LEVELS.get(name, "other")
        unit.add(v.LEVEL, level(shared))
        if shared == "other" and name != "otherlevel":
            unit.add_text(ead.OTHER_LEVEL, name)
