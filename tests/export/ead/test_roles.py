"""An agent's roles are written as the `role` of its name."""

from lxml import etree

import fondsgraph
from tests.support import hkb
from tests.support.ead import exported, finding_aid, found, official_schema, public_text

NAMES = (
    '<controlaccess><persname role="dnr, aut">Both</persname>'
    '<corpname role="publisher">Press</corpname><famname role="neighbour">Next door</famname>'
    "<persname>Plain</persname></controlaccess>"
)


def test_each_role_stands_on_the_element_that_it_gives(reference):
    source = finding_aid(body=NAMES)
    root = exported(source)
    official_schema(reference).assertValid(root)
    assert found(root, "//e:origination[not(@label)]/*[.='Both']/@role") == ["aut"]
    assert found(root, "//e:origination[@label='source']/*[.='Both']/@role") == ["dnr"]
    assert found(root, "//e:controlaccess/*") == ["Plain", "Next door", "Press"]
    assert found(root, "//e:controlaccess/*/@role") == ["neighbour", "publisher"]
    assert not fondsgraph.convert(source, "ead").not_carried
    assert etree.tostring(exported(etree.tostring(root))) == etree.tostring(root)


def test_the_role_of_an_internal_name_is_internal():
    root = exported(finding_aid(body=NAMES.replace("<corpname", '<corpname audience="internal"')))
    assert found(root, "//e:corpname[.='Press']/@role") == ["publisher"]
    assert not {"Press", "publisher"} & set(public_text(root).split())


def test_an_hkb_agent_that_is_no_creator_is_still_named():
    unit = hkb.unit("F", responsible=["A"], authors=[("A", "Tiskara")]).replace("pisac", "izdavač")
    root = exported(hkb.document(unit))
    assert not found(root, "//e:origination")
    assert found(root, "//e:controlaccess/e:name[@role='izdavač']") == ["Tiskara"]
