"""The workbench lists and moves units by the ordinals that they state."""

from lxml import etree

from tests.support import hkb
from tests.support.forms import Desk
from tests.support.pages import texts
from tests.support.source import ROOT


def stated(xml):
    """The identifier and the ordinal of each lower unit, in the order of the file."""
    placements = etree.fromstring(xml).iter("{*}HijerarhijskiOdnos")
    return [(p.getparent()[0].text, p[1].text) for p in placements]


def titles(form):
    return [branch.split()[-1] for branch in form.branches]


def test_the_tree_and_the_records_follow_the_ordinals(tmp_path):
    desk = Desk(tmp_path)
    name = desk.add(ROOT / "tests/fixtures/graph/hkb-order.xml")
    assert titles(desk.edit(name, "0")) == ["Fond", "First", "Second", "Third"]
    assert desk.edit(name, "3").tree.xpath("//button[@disabled]/@value") == ["up", "renumber"]
    records = " ".join(texts(desk.open(f"/workbench/records/{name}").tree, "//summary"))
    assert records.index("First") < records.index("Second") < records.index("Third")

    moved = desk.edit(name, "1").press("up")
    assert titles(moved) == ["Fond", "First", "Third", "Second"]
    assert stated(desk.xml(name)) == [("a", "2"), ("b", "3"), ("c", "1")]


def test_a_move_parts_equal_ordinals_and_leaves_other_families_alone(tmp_path):
    desk = Desk(tmp_path)
    lower = hkb.unit("a", "F"), hkb.unit("x", "a"), hkb.unit("b", "F")
    name = desk.add(hkb.document(hkb.unit("F"), *lower, hkb.institution()))
    desk.edit(name, "1").press("down")
    assert stated(desk.xml(name)) == [("a", "2"), ("x", "1"), ("b", "1")]
