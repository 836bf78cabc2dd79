"""The page of a form."""

from dataclasses import dataclass, field

from flask import render_template, request, url_for

from fondsgraph.model.findings import Finding, Severity, count
from fondsgraph.schemas.mapping import Field
from fondsgraph.server.forms import labels, outline
from fondsgraph.server.forms.controls import Layout
from fondsgraph.server.forms.judging import findings_of
from fondsgraph.server.forms.merging import TheirChange
from fondsgraph.server.forms.parts import Part
from fondsgraph.server.forms.stored import Content, Opened
from fondsgraph.server.forms.suggestions import suggestions_for
from fondsgraph.server.forms.units import Position, member_fields, position_in, position_text
from fondsgraph.server.workbench.access import note_opening

_SHOWN_ELSEWHERE = 10


@dataclass(slots=True, kw_only=True)
class Form:
    """A form on the unit `at` a position or, if it is `adding`, on a new member of that unit.

    A new document is not `opened`. `findings` are those of the input, once it has been judged.
    """

    content: Content
    opened: Opened | None
    at: Position
    adding: Field | None
    part: Part
    findings: list[Finding] | None = None
    error: str | None = None
    their_changes: list[TheirChange] = field(default_factory=list)
    focus: str | None = None

    @property
    def position(self) -> Position:
        """Where the form's unit is, or will be."""
        return (*self.at, len(self.content.tree.at(self.at).members)) if self.adding else self.at


def address(name: str, at: Position, adding: Field | None = None) -> str:
    """The address of a form on a stored document."""
    kind = adding.element if adding else None
    return url_for("forms.edit", name=name, at=position_text(at) or None, add=kind)


def show(form: Form) -> str:
    """The page. That it shows a stored document is logged."""
    tree, info = form.content.tree, form.opened.info if form.opened else None
    stored = findings_of(form.content, info.name) if info else []
    findings = stored if form.findings is None else form.findings
    sheet = position_text(form.position)
    own: list[Finding] = []
    elsewhere: list[Finding] = []
    for finding in findings:
        if info is None or (finding.sheet or "") == sheet:
            own.append(finding)
        elif finding.severity is Severity.VIOLATION:
            elsewhere.append(finding)
    layout = Layout(form.part, own, is_top=len(form.position) <= 1)
    words = request.args.get("find", "").strip()
    found = [at for at in outline.matching(tree.walk(), words) if at] if words else []
    if info:
        note_opening(info, "form")
    return render_template(
        "forms/form.html",
        form=form,
        info=info,
        tree=tree,
        layout=layout,
        suggestions=suggestions_for(layout.suggesting, form.content.graph),
        violations=count(stored, Severity.VIOLATION),
        elsewhere=[(position_in(f.sheet or ""), f) for f in elsewhere[:_SHOWN_ELSEWHERE]],
        outline=outline.outline_of(tree, form.at, stored),
        words=words,
        found=found,
        page_size=outline.PAGE,
        trail=outline.trail,
        address=address,
        position_text=position_text,
        member_fields=member_fields,
        wording=labels,
    )
