"""Lays the values of a unit out as the controls of a form, and reads them back when posted.

A form carries all that its unit holds, so nothing is kept between posts.
"""

import re
from base64 import b64encode
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, islice, takewhile
from urllib.parse import quote, unquote

from werkzeug.datastructures import FileStorage

from fondsgraph.model.findings import Finding
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of as resource_label
from fondsgraph.schemas.mapping import SCHEMA_HINTS, Field, Group
from fondsgraph.schemas.values import OpenList, Reference
from fondsgraph.server.context import site
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.defaults import new_occurrence
from fondsgraph.server.forms.labels import choices_of, hint_for, label_of, plainly, shapes_by_field
from fondsgraph.server.forms.units import TOP_KEY, Part, field_key, form_fields
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.revisions import file_name
from fondsgraph.store.discovery.lookups import labels_below
from fondsgraph.store.findings.term_lists import term_list

_LONG_KINDS = ("base64", "xml")
_KINDS_THAT_MAY_BE_EMPTY = ("text", "base64")
_INPUT_MODES = {"integer": "numeric", "digits": "numeric", "url": "url", "email": "email"}
_LONGEST_LINE = 200
_LINE_END = re.compile(r"\r\n?")
_MOST_SUGGESTIONS = 300


@dataclass(slots=True)
class Control:
    """One occurrence: a text, or a part with its `rows`."""

    key: str
    findings: list[Finding]
    hidden: dict[str, str]
    text: str | None = None
    long: bool = False
    offers_empty: bool = False
    rows: list["Row"] = field(default_factory=list)
    choice: list[str] = field(default_factory=list)


@dataclass(slots=True, kw_only=True)
class Row:
    """One field with all its occurrences. `findings` are those that belong to none of them."""

    key: str
    name: str
    label: str
    required: bool
    repeats: bool
    is_part: bool
    never_public: bool = False
    wide: bool = False
    folded: bool = False
    takes_file: bool = False
    hint: str = ""
    input_mode: str | None = None
    choices: dict[str, str] = field(default_factory=dict)
    suggestions: str | None = None
    controls: list[Control] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def is_absent(self) -> bool:
        """Whether all there is to show is the button that adds a part."""
        return not self.controls and not self.findings

    @property
    def can_remove(self) -> bool:
        """A single text is removed by clearing it."""
        return len(self.controls) > 1 or (self.is_part and not self.required)


class Layout:
    """The controls of one form.

    `placed` has each finding with its control's name and label, where it has one. `suggesting`
    has the fields that need a list of suggestions, by the id of the list. A part under one of the
    `folded` terms is closed unless it needs the user.
    """

    def __init__(
        self,
        part: Part,
        findings: Iterable[Finding],
        is_top: bool,
        leading: Sequence[str] = (),
        folded: Collection[str] = (),
    ) -> None:
        self._leading = leading
        self._folded = folded
        self.takes_files = False
        self._is_top = is_top
        self._findings: dict[str, list[Finding]] = {}
        for finding in findings:
            self._findings.setdefault(finding.column or TOP_KEY, []).append(finding)
        self.placed: list[tuple[str | None, str, Finding]] = []
        self.suggesting: dict[str, Field] = {}
        self.top = self._part(part, TOP_KEY, [])
        self.placed += [(None, "", f) for rest in self._findings.values() for f in rest]

    def _take(self, key: str, labels: list[str]) -> list[Finding]:
        return self._place(self._findings.pop(key, []), key, labels)

    def _place(self, found: list[Finding], key: str, labels: list[str]) -> list[Finding]:
        self.placed += [(key, " / ".join(labels), finding) for finding in found]
        return found

    def _part(self, part: Part, key: str, labels: list[str]) -> Control:
        control = Control(key, self._take(key, labels), hidden_for_part(part, key))
        control.choice = [label_of(part.group.elements[name]) for name in part.group.choice]
        control.rows = [
            self._row(mapped, values, field_key(key, mapped), labels)
            for mapped, values in sorted(part.values.items(), key=lambda pair: self._rank(pair[0]))
            if self._is_top
            or mapped.term not in hints.TOP_ONLY
            or any(v is not None for v in values)
        ]
        return control

    def _rank(self, mapped: Field) -> int:
        """A part stands where the most important of its fields would."""
        if self._leading and isinstance(mapped.type, Group):
            return min(map(self._rank, mapped.type.fields))
        is_leading = mapped.term in self._leading
        return self._leading.index(mapped.term) if is_leading else len(self._leading)

    def _row(
        self, mapped: Field, values: list[str | Part | None], key: str, above: list[str]
    ) -> Row:
        shape = shapes_by_field().get(mapped)
        row = Row(
            key=key,
            name=mapped.name,
            label=label_of(mapped),
            required=shape is None or shape.required,
            repeats=shape is not None and shape.repeats,
            is_part=isinstance(mapped.type, Group),
            never_public=shape is not None and shape.never_public,
        )
        labels = [*above, row.label]
        if shape is None or row.is_part:
            found_before = len(self.placed)
            row.findings = self._take(key, labels)
            parts = [value for value in values if isinstance(value, Part)]
            row.controls = [self._part(p, f"{key}-{n}", labels) for n, p in enumerate(parts)]
            row.folded = (
                mapped.term in self._folded
                and len(self.placed) == found_before
                and not any(map(first_gap, parts))
            )
            return row
        row.hint, row.choices = hint_for(mapped), choices_of(mapped)
        row.takes_file = mapped.term in hints.FILES
        self.takes_files |= row.takes_file
        row.input_mode = _INPUT_MODES.get(shape.kind)
        if mapped.open_list or shape.kind == "reference":
            row.suggestions = f"suggestions-{shape.iri[:-1].rpartition('#')[2]}"
            self.suggesting[row.suggestions] = mapped
        for index, text in enumerate(values or [None]):
            assert not isinstance(text, Part)
            name, shown = f"{key}-{index}", text or ""
            found = self._findings.pop(key, []) + self._findings.pop(name, [])
            found = self._place([plainly(f, bool(row.choices)) for f in found], name, labels)
            control = Control(name, found, hidden_for_text(shown, name), text)
            # A single line would drop the line ends.
            control.long = "\n" in shown or "\r" in shown or len(shown) > _LONGEST_LINE
            control.long |= shape.kind in _LONG_KINDS or mapped.term in hints.PROSE
            missed = text is None and bool(found) and shape.kind in _KINDS_THAT_MAY_BE_EMPTY
            control.offers_empty = text == "" or (missed and shape.required)
            row.controls.append(control)
        row.wide = mapped.term in hints.TITLES or any(control.long for control in row.controls)
        return row


def read_part(form: Mapping[str, str], group: Group, whole: bool, key: str = TOP_KEY) -> Part:
    """The values of a form, blanks included."""
    part = Part(group, {})
    for mapped in form_fields(group, whole):
        names = (f"{field_key(key, mapped)}-{index}" for index in count())
        keys = [next(names)] if mapped in group.inlined else takewhile(form.__contains__, names)
        part.values[mapped] = [
            read_part(form, mapped.type, whole, inner)
            if isinstance(mapped.type, Group)
            else _text(form, inner)
            for inner in keys
        ]
    for name in SCHEMA_HINTS:
        if (hint := form.get(_hint_key(key, name))) is not None and group.classes:
            part.schema_hints[name] = unquote(hint)
    return part


def with_files(part: Part, files: Mapping[str, FileStorage]) -> Part:
    """A form's values with each uploaded file in its field, and its name in the field for that."""
    for key, mapped, holder in [*fields_in(part)] if files else ():
        file = files.get(f"{key}-0:file")
        if mapped.term in hints.FILES and file and file.filename:
            holder.values[mapped] = [b64encode(file.read()).decode()]
            for other in holder.values:
                if other.term == hints.FILES[mapped.term]:
                    holder.values[other] = [file_name(file.filename)]
    return part


def hidden_for_part(part: Part, key: str) -> dict[str, str]:
    """The hidden inputs that say that a part is there, and carry what has no control."""
    return {key: ""} | {_hint_key(key, name): quote(t) for name, t in part.schema_hints.items()}


def hidden_for_text(text: str, key: str) -> dict[str, str]:
    """A browser sends every line end as CRLF, so a text with a CR of its own travels twice."""
    return {f"{key}:exact": quote(text)} if "\r" in text else {}


def fields_in(part: Part, key: str = TOP_KEY) -> Iterator[tuple[str, Field, Part]]:
    """Each field of a form at any depth, with its name and the part that holds it."""
    for mapped, occurrences in part.values.items():
        yield field_key(key, mapped), mapped, part
        for index, value in enumerate(occurrences):
            if isinstance(value, Part):
                yield from fields_in(value, f"{field_key(key, mapped)}-{index}")


def first_gap(part: Part) -> str | None:
    """The name of the first control that is required and blank."""
    gaps = (k for k, f, holder in fields_in(part) if f.required and holder.values[f] == [None])
    return next((f"{key}-0" for key in gaps), None)


def add_or_remove(part: Part, form: Mapping[str, str]) -> str | None:
    """Do what an add or remove button asks, if one was pressed. Gives the name to focus on."""
    for key, mapped, holder in fields_in(part):
        occurrences = holder.values[mapped]
        if form.get("more") == key:
            occurrences.append(new_occurrence(mapped, occurrences))
            return f"{key}-{len(occurrences) - 1}"
        for index in range(len(occurrences)):
            if form.get("fewer") == f"{key}-{index}" and mapped not in holder.group.inlined:
                del occurrences[index]
                return key
    return None


def _hint_key(key: str, name: str) -> str:
    return f"{key}:{name.rpartition('}')[2]}"


def _text(form: Mapping[str, str], key: str) -> str | None:
    text = _LINE_END.sub("\n", form[key])
    exact = unquote(form.get(f"{key}:exact", ""))
    if not text:
        return "" if f"{key}:empty" in form else None
    return exact if _LINE_END.sub("\n", exact) == text else text


def suggestions_for(fields: dict[str, Field], graph: Graph) -> dict[str, dict[str, str]]:
    """For each open list or reference, the values in this document or in public, with labels."""
    with site().repository.catalogue.reading() as db:
        return {name: _known(db, mapped, graph) for name, mapped in fields.items()}


def _known(db: Database, mapped: Field, graph: Graph) -> dict[str, str]:
    kind = mapped.open_list or mapped.type
    assert isinstance(kind, OpenList | Reference)
    minter = Minter(base_iri(db))
    family = iris.above(Iri(kind.lift("any", minter, Graph())))
    prefix = f"{family[:-1]}/"
    own = (iri for iri in graph.nodes if iri.startswith(prefix) and "#" not in iri)
    public = labels_below(db, minter.path_of(family), _MOST_SUGGESTIONS)
    labels = {minter.at(path): label for path, label in public.items()}
    labels |= {iri: resource_label(graph, iri, "en") for iri in islice(own, _MOST_SUGGESTIONS)}
    known = dict(sorted((iris.identifier_in(iri), label or "") for iri, label in labels.items()))
    if mapped.open_list is None:
        return known
    own_list = term_list(db, mapped.open_list.scheme)
    if own_list.closed:
        return dict.fromkeys(own_list.terms, "")
    return dict.fromkeys((*own_list.terms, *mapped.open_list.known_terms()), "") | known
