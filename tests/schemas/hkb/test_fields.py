"""Every field's obligation, repeatability and type. Each test puts all its cases in one file."""

import re

import pytest
from lxml import etree

import fondsgraph
from fondsgraph.schemas.mapping import Group
from tests.support import hkb_fields as fields
from tests.support.round_trip import OWN_XSDS, findings_of, xsd

PATHS = list(fields.field_paths())
WRONG = {
    "integer": "1950.",
    "boolean": "da",
    "digits": "HR-10000",
    "url": "muzej.example",
    "email": "muzej.example",
    "partial-date": "2008-13",
    "date-or-time": "2007-02-29",
    "code": "nepoznato",
    "term": " ",
    "reference": "",
}


def kind_of(field):
    return "group" if isinstance(field.type, Group) else field.type.kind


def check_each_is_one_violation(cases, rule_endings):
    """A case is an entity, the path of its faulty field, and the element to be blamed."""
    found = findings_of(fields.with_targets([entity for entity, _, _ in cases]))
    violations = [finding for finding in found if finding.severity == "violation"]
    assert [(f.line, f.field) for f in violations] == [
        (blamed.sourceline, path[-1].name) for _, path, blamed in cases
    ]
    assert all(finding.rule.endswith(rule_endings) for finding in violations)
    schema = xsd(OWN_XSDS / "hkb/hkb.xsd")
    for entity, path, _ in cases:
        alone = fields.new_element("HKB")
        alone.append(entity)
        assert not schema.validate(alone), fields.name_of(path)


def with_field(path):
    entity = fields.entity(path[0], fields.just(*path))
    return entity, fields.at(entity, path)


def test_the_model_has_124_numbered_fields():
    clauses = [path[1].clause for path in PATHS if len(path) == 2]
    assert len({clause for clause in clauses if clause != "section 2"}) == 124


def test_the_mapping_is_the_agreed_structure(reference):
    def spelt(field):
        match kind_of(field):
            case "code":
                return f"({'|'.join(field.type.codes.concepts)})"
            case "reference":
                return f"ref:{field.type.target}"
            case kind:
                return {"partial-date": "date", "date-or-time": "time"}.get(kind, kind)

    def lines(group, depth):
        for field in group.fields:
            yield f"{'  ' * depth}{field.name} {field.occurs} {spelt(field)}"
            if isinstance(field.type, Group):
                yield from lines(field.type, depth + 1)

    text = (reference / "specs" / "hkb-structure.txt").read_text(encoding="utf-8")
    agreed = [re.sub(r"  # .*", "", line) for line in text.splitlines() if line.startswith(" ")]
    assert list(lines(fields.ROOT, 1)) == agreed


def test_a_document_with_every_field_is_valid():
    xml = fields.every_field()
    tree = etree.fromstring(xml)
    assert all(tree.find("/".join(f"{{*}}{f.name}" for f in path)) is not None for path in PATHS)
    assert findings_of(xml) == []
    xsd(OWN_XSDS / "hkb/hkb.xsd").assertValid(tree)


def test_leaving_out_a_required_field_is_a_violation_at_its_parent():
    cases = []
    for path in PATHS:
        if path[-1].required:
            entity, element = with_field(path)
            cases.append((entity, path, element.getparent()))
            element.getparent().remove(element)
    check_each_is_one_violation(cases, "required")


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("nth", [0, 1], ids=["same value", "another value"])
def test_repeating_a_single_field_is_a_violation_at_the_repeat(nth):
    cases = []
    for path in PATHS:
        if not path[-1].repeats:
            entity, element = with_field(path)
            repeat = fields.build(path[-1], fields.just(), nth)
            if nth == 0:
                repeat.text = element.text
            element.addnext(repeat)
            cases.append((entity, path, repeat))
    check_each_is_one_violation(cases, "repeated")


@pytest.mark.thorough
def test_a_wrong_type_or_closed_value_is_a_violation_at_the_value():
    cases = []
    for path in PATHS:
        if kind_of(path[-1]) not in ("text", "group"):
            entity, element = with_field(path)
            element.text = WRONG[kind_of(path[-1])]
            cases.append((entity, path, element))
    check_each_is_one_violation(cases, ("type", "not-in-list"))


def test_leaving_out_any_one_optional_field_is_no_fault():
    entities = []
    for path in PATHS:
        if not path[-1].required:
            entities.append(fields.entity(path[0], lambda f, gone=path[-1]: int(f is not gone)))
    assert fondsgraph.validate(fields.with_targets(entities)).findings == ()


def test_leaving_out_all_optional_fields_is_no_fault():
    groups = [path for path in PATHS if kind_of(path[-1]) == "group"]
    assert findings_of(fields.with_targets([with_field(path)[0] for path in groups])) == []
