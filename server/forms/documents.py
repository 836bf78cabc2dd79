"""Opens a stored revision for its forms, and saves it through the same import as any file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from flask import abort, flash
from flask_babel import gettext as _

from fondsgraph.export.trees import leaf, lower
from fondsgraph.export.xml_writer import write_xml
from fondsgraph.ingest.xml.lifter import lift
from fondsgraph.ingest.xml.origin import MappedOrigin
from fondsgraph.model.document import Source
from fondsgraph.model.errors import ConflictError
from fondsgraph.model.findings import Place
from fondsgraph.model.graph import Graph
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri, ResourcePath
from fondsgraph.model.tree import Element
from fondsgraph.ontology.iris import Minter, segment
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import format_named, format_names
from fondsgraph.schemas.mapping import Field, Group, Mapping
from fondsgraph.schemas.marks import mark_attributes
from fondsgraph.server.context import site
from fondsgraph.server.forms.labels import label_of
from fondsgraph.server.forms.units import (
    TOP_KEY,
    Part,
    Position,
    Unit,
    field_key,
    form_fields,
    holds_units,
    position_text,
    tree_of,
)
from fondsgraph.server.workbench.access import actor
from fondsgraph.server.workbench.confirmation import require_confirmation
from fondsgraph.server.workbench.labels import note_text, withholding
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import graph_of
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.revisions import DocumentInfo, Renaming, file_name
from fondsgraph.store.documents.effects import Effects
from fondsgraph.store.documents.intake.results import ImportOptions, Stored
from fondsgraph.store.identity.likeness import Identities

# A message for the next page travels in a cookie.
_LONGEST_VALUE = 150


@dataclass(frozen=True, slots=True, eq=False)
class Content:
    """A document as forms see it."""

    format: Format
    tree: Unit
    namespace: str
    graph: Graph


@dataclass(frozen=True, slots=True)
class Opened:
    """One revision. `unshown` names the faults of its file that its triples do not show."""

    info: DocumentInfo
    number: int
    content: Content
    unshown: list[str]
    minter: Minter
    renaming: Renaming

    def path_of(self, unit: Unit) -> ResourcePath | None:
        """A unit's path in the register, which stays the same in every revision."""
        read = self.minter.path_of(unit.iri) if unit.iri else None
        return read and self.renaming.get(read, read)

    def position_of(self, path: ResourcePath | None) -> Position | None:
        """Where the record with such a path is, if this revision has it."""
        units = self.content.tree.walk()
        return next((at for at, unit in units if self.path_of(unit) == path), None)


def mapping_of(format_name: str) -> Mapping:
    """The mapping of a format that has forms. Any other is not found."""
    mapping = format_named(format_name).mapping if format_name in format_names() else None
    return mapping or abort(404)


def open_revision(name: str, number: int | None = None) -> Opened:
    """A revision of a document, by default the latest. Raises FondsgraphError."""
    with site().repository.catalogue.reading() as db:
        document = revisions.find_document(db, name)
        info = revisions.document_info(db, document)
        if info.state == "held":
            raise ConflictError(_("A held document cannot be edited. Decide first what it is."))
        revision, minter = revisions.find_revision(db, document, number), Minter(base_iri(db))
        iri = minter.at(revisions.document_path(db, revision))
        turtle = revisions.turtle_as_read(db, revision)
        findings = revisions.stored_findings(db, revision)
        renaming = revisions.renaming_of(db, revision)
    unshown = {finding.field for finding in findings if finding.field and finding.shape is None}
    content = _content(info.format, iri, turtle)
    return Opened(info, number or info.revision, content, sorted(unshown), minter, renaming)


@lru_cache(maxsize=4)  # the latest few stay in memory, so that paging is quick
def _content(format_name: str, iri: Iri, turtle: str) -> Content:
    mapping, graph = mapping_of(format_name), graph_of(turtle)
    lowered = lower(graph, iri, mapping)
    tree = tree_of(lowered, mapping.root)
    return Content(format_named(format_name), tree, lowered.root.namespace, graph)


class Elements:
    """The XML of a document whose parts are tidied, with the control behind each element."""

    def __init__(self, content: Content) -> None:
        self._content = content
        self._namespace = content.namespace
        self._parts: dict[Element, tuple[Position, str]] = {}
        self._leaves: dict[Element, tuple[Position, str]] = {}
        root_name, tree = mapping_of(content.format.name).root_name, content.tree
        self.root = self._element(root_name, tree.part, tree, (), TOP_KEY)

    def place_of(self, element: Element, inner_name: str | None) -> Place:
        """A place whose sheet is the unit's position, and whose column is the control's name."""
        position, key = self._parts.get(element) or self._leaves[element]
        if inner_name and element in self._parts:
            key = f"{key}.{inner_name}"
        return Place(sheet=position_text(position), column=key, labels=self._labels(position, key))

    def _labels(self, position: Position, key: str) -> dict[str, str]:
        """The form's labels for the names in a unit. Those nearest to a control count."""
        unit = self._content.tree.at(position)
        labels: dict[str, str] = {}
        groups = [unit.part.group]
        steps = [step.partition("-")[0] for step in key.split(".")[1:]]
        for group in groups:
            for mapped in form_fields(group):
                labels.setdefault(mapped.name, label_of(mapped))
                groups += [mapped.type] if isinstance(mapped.type, Group) else []
        fields = unit.part.group.fields
        for step in steps:
            labels |= {mapped.name: label_of(mapped) for mapped in fields if mapped.name}
            inner = next((f.type for f in fields if f.element == step), None)
            fields = inner.fields if isinstance(inner, Group) else []
        return {name: label for name, label in labels.items() if name}

    def identities(self, minter: Minter) -> Identities:
        """For the path that each unit will be read under, the one that it was read under."""
        document = lift(self.root, self._content.format, "", minter)
        assert isinstance(document.origin, MappedOrigin)
        found = {}
        for iri, (element, group) in document.origin.elements.items():
            if group.key and iri != document.iri:
                was = self._content.tree.at(self._parts[element][0]).iri
                found[minter.path_of(iri)] = minter.path_of(was) if was else None
        return found

    def _element(self, name: str, part: Part, unit: Unit, at: Position, key: str) -> Element:
        element = Element(name, self._namespace, dict(part.schema_hints))
        if unit.iri and part is unit.part:
            element.attributes |= mark_attributes(
                self._content.graph, unit.iri, self._content.format
            )
        self._parts[element] = at, key
        for mapped in part.group.fields:
            for index, value in enumerate(part.values.get(mapped, ())):
                inner_key = f"{field_key(key, mapped)}-{index}"
                if isinstance(value, Part):
                    child = self._element(mapped.element, value, unit, at, inner_key)
                    element.children.append(child)
                elif value is not None and mapped.element:
                    element.children.append(leaf(mapped, value, self._namespace))
                    self._leaves[element.children[-1]] = at, inner_key
                elif value is not None and mapped.attribute:
                    element.attributes[mapped.attribute] = value
                elif value is not None:
                    element.text = value
            if part.group.ordered and holds_units(mapped):
                element.children += self._members(unit, at, mapped)
        if not part.group.ordered:
            element.children += self._members(unit, at, None)
        return element

    def _members(self, unit: Unit, at: Position, only: Field | None) -> list[Element]:
        return [
            self._element(member.field.element, member.part, member, (*at, index), TOP_KEY)
            for index, member in enumerate(unit.members)
            if member.field and only in (None, member.field)
        ]


def save(
    content: Content,
    over: Opened | None,
    publish: bool = False,
    check: Callable[[], object] | None = None,
) -> DocumentInfo:
    """Store a new document, or the revision after `over`.

    `check` may raise. It reads the store as it was, at a time when nobody else can change it.
    Raises FondsgraphError or UnconfirmedError.
    """
    if over and over.info.state == "removed":
        raise ConflictError(_("Someone has removed this document. Restore it, then save again."))
    elements = Elements(content)
    key = mapping_of(content.format.name).document_key(elements.root)
    file = file_name(over.info.file) if over else ""
    if not file.lower().endswith(".xml"):
        file = f"{content.format.name}-{segment(key)}.xml"
    source = Source(file, write_xml(elements.root))
    options = ImportOptions(
        publishing="if-valid" if publish else "draft",
        replaces=over.info.name if over else None,
        expected_revision=over.number if over else None,
        identities=elements.identities(over.minter) if over else None,
        only_new=over is None,
        actor=actor(),
    )
    notes: list[Note] = []

    def look(_db: Database, stored: Sequence[Stored], effects: Effects) -> None:
        if check:
            check()
        if any(each.outcome == "held" for each in stored):
            raise ConflictError("a held document has this file")
        require_confirmation(effects)
        notes.extend(note for each in stored for note in each.notes)

    try:
        result = site().repository.import_inputs([source], options, review=look)
    except ConflictError as error:
        raise ConflictError(
            _("Someone else saved this document at the same moment. Save again.")
            if over
            else _("Another document has these identifiers. Change them, or edit it.")
        ) from error
    if result.errors:
        raise result.errors[0]
    for note in notes:
        if "other" in note.values:  # the rest only repeat what the user has just done
            flash(note_text(_shortened(note)), "warning")
    return result.imported[0].document


def _shortened(note: Note) -> Note:
    long = {name: str(v) for name, v in note.values.items() if len(str(v)) > _LONGEST_VALUE}
    cut = {name: f"{text[:_LONGEST_VALUE]}…" for name, text in long.items()}
    return Note(note.template, {**note.values, **cut})


def conclude(info: DocumentInfo, changed: bool, publish: bool) -> None:
    """Publish, if that is asked for and no import has done it, and tell the user the outcome."""
    if publish and info.state != "published":
        try:
            info = site().repository.publish(
                info.name, False, actor(), info.revision, require_confirmation
            )
        except ConflictError:
            flash(_("Saved, but not published: the document has violations."), "warning")
            return
    if publish and info.public != "all":
        flash(f"{_('Saved.')} {withholding(info)}", "warning")
    elif publish:
        flash(_("Saved and published."), "success")
    elif changed:
        flash(_("Saved as a draft."), "success")
    else:
        flash(_("Nothing was changed."), "info")
