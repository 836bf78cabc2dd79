from copy import deepcopy

import pytest
from lxml import etree

import fondsgraph
from tests.support.aes import ROWS, as_bytes, cover, cover_with, holder, line_of
from tests.support.round_trip import OWN_XSDS, essence, findings_of, xsd

# As the standard's table gives them.
OPTIONAL = {14, 20, 21, 51, 62, 63, 65, 100, 101, 121}
REPEATABLE = {18, 55, 60, 86, 90, 96}
WRONG = {
    **dict.fromkeys([7, 117, 120], "2"),
    **dict.fromkeys([22, 64, 102], "UA123456"),
    **dict.fromkeys([75, 91, 97], "15.02.2021"),
    50: "not base64!",
    56: "2021-02-15",
    85: "постійно",
}
ATTRIBUTES = [row for row, (_, field) in ROWS.items() if field.attribute]
ELEMENTS = [row for row in ROWS if row not in ATTRIBUTES]


def said(findings):
    return [(f.severity, f.field, f.line) for f in findings]


def at_attribute(severity, xml, row):
    path, field = ROWS[row]
    return severity, field.name, line_of(xml, path, field.name)


def without(*rows):
    root = cover()
    for row in rows:
        parent, field = holder(root, row), ROWS[row][1]
        if field.attribute:
            del parent.attrib[field.name]
        else:
            parent.remove(parent.find(field.name))
    return as_bytes(root)


def missing(xml, row):
    path, field = ROWS[row]
    return "violation", field.name, line_of(xml, path)


@pytest.mark.thorough(after=27)
@pytest.mark.parametrize("row", [row for row in ROWS if row not in OPTIONAL])
def test_a_missing_field_is_one_violation_at_its_parent(row):
    xml = without(row)
    findings = findings_of(xml) if row in ELEMENTS else fondsgraph.validate(xml).findings
    assert said(findings) == [missing(xml, row)]


def test_both_engines_miss_every_required_attribute():
    xml = without(*ATTRIBUTES)
    expected = [missing(xml, row) for row in ATTRIBUTES if row not in OPTIONAL]
    assert sorted(said(findings_of(xml))) == sorted(expected)


def test_optional_fields_may_be_left_out():
    assert findings_of(without(*OPTIONAL)) == []
    for row in OPTIONAL:
        assert fondsgraph.validate(without(row)).findings == ()


@pytest.mark.thorough(after=4)
@pytest.mark.parametrize("row", [row for row in ELEMENTS if row not in REPEATABLE])
def test_a_single_element_twice_is_a_violation_at_the_second(row):
    root, (path, field) = cover(), ROWS[row]
    first = holder(root, row).find(field.name)
    first.addnext(deepcopy(first))
    xml = as_bytes(root)
    assert said(findings_of(xml)) == [
        ("violation", field.name, line_of(xml, f"{path}/{field.name}"))
    ]


def test_each_wrong_type_or_code_is_a_violation_at_its_attribute():
    xml = as_bytes(cover_with(WRONG))
    assert said(findings_of(xml)) == [at_attribute("violation", xml, row) for row in sorted(WRONG)]
    assert essence(fondsgraph.convert(xml, "aes").data) == essence(xml)


@pytest.mark.parametrize(
    "text", ["", "QQ==", "QUI=", " Q U\nJD ", "QQ", "QR==", "QUJ=", "QQ==QQ==", "===="]
)
def test_base64_is_judged_as_an_xsd_judges_it(text):
    xml = as_bytes(cover_with({50: text}))
    valid = xsd(OWN_XSDS / "aes/aes.xsd").validate(etree.fromstring(xml))
    assert fondsgraph.validate(xml).conforms == valid


def test_a_wrong_check_digit_or_length_is_a_warning():
    xml = as_bytes(cover_with({22: "00990015", 64: "990014", 102: "009900140"}))
    assert said(findings_of(xml)) == [at_attribute("warning", xml, row) for row in (22, 64, 102)]


def test_the_restriction_may_be_empty_only_on_an_open_cover():
    empty = dict.fromkeys([8, 9, 10, 11, 14, 16, 17], "") | {13: " "}
    assert findings_of(as_bytes(cover_with(empty))) == []
    xml = as_bytes(cover_with(empty | {7: "1"}))
    assert said(findings_of(xml)) == [at_attribute("violation", xml, r) for r in (8, 9, 10, 11, 13)]


def test_empty_numbers_are_warnings():
    xml = as_bytes(cover_with({77: "", 79: " ", 82: ""}))
    assert said(findings_of(xml)) == [at_attribute("warning", xml, row) for row in (77, 79, 82)]


def test_a_start_after_the_end_is_a_violation():
    xml = as_bytes(cover_with({84: "2020–2019"}))
    assert said(findings_of(xml)) == [at_attribute("violation", xml, 84)]


def test_a_file_named_twice_is_a_warning():
    root = cover(lambda f: "a.xml" if f.name == "nameFileRecord" else None, lambda f: 1 + f.repeats)
    xml = as_bytes(root)
    assert said(findings_of(xml)) == [at_attribute("warning", xml, 87)]


@pytest.mark.parametrize("row", [78, 80])
def test_covers_that_disagree_on_a_shared_name_are_warned(store, row):
    covers = [as_bytes(cover_with({82: n, 83: name, row: name})) for n, name in ("1А", "2Б")]
    expected = at_attribute("warning", covers[0], row)
    assert said(findings_of(*covers)) == [expected, expected]
    store.import_(*covers)
    assert said(store.validate().findings) == [expected, expected]


def test_two_cases_with_one_number_are_warned():
    covers = [as_bytes(cover_with({83: title})) for title in "АБ"]
    assert said(findings_of(*covers)) == [at_attribute("warning", covers[0], 82)]


def test_findings_speak_ukrainian():
    (finding,) = fondsgraph.validate(as_bytes(cover_with({22: "1"})), lang="uk").findings
    assert "вісім цифр" in finding.message
