"""Lays the values of a unit out as the controls of a form."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from fondsgraph.model.findings import Finding
from fondsgraph.schemas.mapping import Field, Group
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.labels import choices_of, hint_for, label_of, plainly, shapes_by_field
from fondsgraph.server.forms.parts import TOP_KEY, Part, field_key
from fondsgraph.server.forms.posted import hidden_for_part, hidden_for_text

_LONG_KINDS = ("base64", "xml")
_KINDS_THAT_MAY_BE_EMPTY = ("text", "base64")
_INPUT_MODES = {"integer": "numeric", "digits": "numeric", "url": "url", "email": "email"}
_LONGEST_LINE = 200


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
    has the fields that need a list of suggestions, by the id of the list.
    """

    def __init__(self, part: Part, findings: Iterable[Finding], is_top: bool) -> None:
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
            for mapped, values in part.values.items()
            if self._is_top
            or mapped.term not in hints.TOP_ONLY
            or any(v is not None for v in values)
        ]
        return control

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
            row.findings = self._take(key, labels)
            parts = [value for value in values if isinstance(value, Part)]
            row.controls = [self._part(p, f"{key}-{n}", labels) for n, p in enumerate(parts)]
            return row
        row.hint, row.choices = hint_for(mapped), choices_of(mapped)
        row.input_mode = _INPUT_MODES.get(shape.kind)
        if shape.kind in ("term", "reference"):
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
