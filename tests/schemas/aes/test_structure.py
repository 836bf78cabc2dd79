import pytest
from lxml import etree

import fondsgraph
from tests.support.aes import ROWS, as_bytes, cover, holder, line_of
from tests.support.round_trip import OWN_XSDS, essence, findings_of

E_DOCUMENTS = {
    "restricted by file": '<Access codeAccess="1"><FileRestrictionAccess/></Access><AgentAuthor/>',
    "zones of its own": '<Access codeAccess="0"/><AgentAuthor/><Payload name="letter.pdf"/>',
}


def element(root, row):
    return holder(root, row).find(ROWS[row][1].name)


def assert_read_as_usual(root, moved):
    xml = as_bytes(root)
    findings = findings_of(xml)
    assert sorted((f.severity, f.rule, f.field) for f in findings) == sorted(
        ("warning", "other-nesting", ROWS[row][1].name) for row in moved
    )
    assert essence(fondsgraph.convert(xml, "aes").data) == essence(as_bytes(cover()))
    return findings


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize(
    ("row", "inside"), [(86, 74), (15, 12), (51, 31), (115, 98), (121, 73), (96, 90), (55, 18)]
)
def test_an_element_one_level_deeper_is_read_with_a_warning(row, inside):
    root = cover()
    element(root, inside).append(element(root, row))
    (finding,) = assert_read_as_usual(root, [row])
    assert finding.line == line_of(as_bytes(root), f".//{ROWS[row][1].name}")


@pytest.mark.parametrize(("row", "after"), [(86, 73), (44, 31), (118, 115), (41, 31), (12, 6)])
def test_an_element_higher_up_is_read_with_a_warning(row, after):
    root = cover()
    element(root, after).addnext(element(root, row))
    assert_read_as_usual(root, [row])


def test_a_flat_cover_with_repeats_gives_each_part_to_its_own_parent():
    root = cover(times=lambda field: 1 + field.repeats)
    nested = as_bytes(root)
    root.extend(list(root.iterdescendants()))
    flat = as_bytes(root)
    assert fondsgraph.validate(flat).conforms
    assert essence(fondsgraph.convert(flat, "aes").data) == essence(nested)


def test_an_attribute_on_the_parent_or_the_child_is_read_with_a_warning():
    root = cover()
    for row, target in ((11, 12), (117, 118), (42, 31)):
        name = ROWS[row][1].name
        element(root, target).set(name, holder(root, row).attrib.pop(name))
    assert_read_as_usual(root, [11, 117, 42])


@pytest.mark.parametrize(("row", "inside"), [(86, 6), (6, 73), (24, 60)])
def test_an_element_in_an_implausible_place_is_a_violation(row, inside):
    root = cover()
    element(root, inside).append(element(root, row))
    assert {(f.severity, f.field) for f in findings_of(as_bytes(root))} == {
        ("violation", ROWS[row][1].name)
    }


def test_a_users_own_xsd_judges_the_nesting_as_written():
    root = cover()
    element(root, 74).append(element(root, 86))
    assert not fondsgraph.validate(as_bytes(root), xsd=OWN_XSDS / "aes/aes.xsd").conforms


@pytest.mark.parametrize("body", E_DOCUMENTS.values(), ids=E_DOCUMENTS)
def test_an_e_document_is_refused_by_name(body):
    with pytest.raises(fondsgraph.InputError, match=r"<bytes>:1: .*archival electronic document"):
        fondsgraph.read(f"<UIO>{body}</UIO>".encode())


def test_a_faulty_cover_is_not_taken_for_an_e_document():
    without_case, with_stranger = cover(), cover()
    without_case.remove(element(without_case, 73))
    for root in (without_case, with_stranger):
        etree.SubElement(root, "Payload")
    for xml in (b"<UIO/>", b"<UIO><Acess/></UIO>", as_bytes(without_case), as_bytes(with_stranger)):
        report = fondsgraph.validate(xml)
        assert not report.errors
        assert not report.conforms
