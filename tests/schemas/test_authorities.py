import pytest

from fondsgraph.schemas.authorities import authority_address

LOC = "http://id.loc.gov/authorities/"


@pytest.mark.parametrize(
    ("source", "number", "address"),
    [
        ("naf", "(lccn)n92024256", f"{LOC}names/n92024256"),
        ("naf", "(lccn) no 98125536 ", f"{LOC}names/no98125536"),
        ("naf", "lccn(n  97054579 )", f"{LOC}names/n97054579"),
        ("naf", "n79-21164", f"{LOC}names/n79021164"),
        ("local", "(lccn)n50077854", f"{LOC}names/n50077854"),
        ("lcsh", "(lcsh)n83708154", f"{LOC}names/n83708154"),
        ("lcsh", "(lccn)sh 85048408", f"{LOC}subjects/sh85048408"),
        ("lcsh", "(lccn)gf2011026594", f"{LOC}genreForms/gf2011026594"),
        ("lcsh", "sj2021057841", f"{LOC}childrensSubjects/sj2021057841"),
        ("aat", "(gettyaat)300027112", "http://vocab.getty.edu/aat/300027112"),
        ("mesh", "(mesh)D060386", "http://id.nlm.nih.gov/mesh/D060386"),
        ("homoit", "(homoit)homoit0000713", "https://homosaurus.org/v3/homoit0000713"),
        ("fast", "(OCoLC)fst01204155", "http://id.worldcat.org/fast/1204155"),
        ("", "viaf:1234", "http://viaf.org/viaf/1234"),
        ("", "https://lccn.loc.gov/sh85048408", f"{LOC}subjects/sh85048408"),
        ("aat", "(gettyaat)", None),
        ("naf", "(lccn)92024256", None),
        ("local", "n92024256", None),
        ("fast", "(OCoLC)1204155", None),
    ],
)
def test_a_number_links_to_its_authority_however_it_is_cited(source, number, address):
    assert authority_address(source, number) == (address and f"<{address}>")
