import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

import fondsgraph
from tests.support import nsesss as n
from tests.support.round_trip import findings_of

GOOD = n.decided("1", n.SELECT)
ONE, IN_ARCHIVE = n.identifier("1"), n.identifier("9", "DA", "IdentifikatorDA")
SELECTED = n.operation(n.SELECT)
XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
REQUIRED = ("ID", "identifikatorArchivu", "identifikatorPuvodce", "datumVytvoreni")


def of(*elements):
    return n.seznam(n.entry(*elements))


# Each list with the field and the line of its one violation.
FAULTY = {
    **{f"no {name}": (n.seznam(GOOD, **{name: None}), name, 1) for name in REQUIRED},
    "no entry": (n.seznam(), "EntitaSeznamu", 1),
    "no identifier": (of(SELECTED), "Identifikator", 2),
    "no source": (of("<Identifikator>1</Identifikator>", SELECTED), "zdroj", 3),
    "no archive source": (of(ONE, "<IdentifikatorDA>1</IdentifikatorDA>"), "zdroj", 4),
    "neither branch": (of(ONE), "Operace", 2),
    "both branches": (of(ONE, SELECTED, IN_ARCHIVE), "EntitaSeznamu", 2),
    "two identifiers": (of(ONE, ONE, SELECTED), "Identifikator", 4),
    "one decision twice": (of(ONE, SELECTED, SELECTED), "Operace", 5),
    "two decisions": (of(ONE, SELECTED, n.operation(n.EXCLUDE)), "Operace", 5),
    "two archive identifiers": (of(ONE, IN_ARCHIVE, IN_ARCHIVE), "IdentifikatorDA", 5),
    "unknown decision": (of(ONE, n.operation("skartovat")), "Operace", 4),
    "padded decision": (of(ONE, n.operation(" zničit")), "Operace", 4),
    "decomposed decision": (of(ONE, n.operation("znic\u030cit")), "Operace", 4),
    "long identifier": (n.seznam(n.decided("ž" * 51, n.SELECT)), "Identifikator", 3),
    "long archive identifier": (n.seznam(n.transferred("1", "x" * 51)), "IdentifikatorDA", 4),
    "long source": (n.seznam(n.decided("1", n.SELECT, "x" * 101), version=2), "zdroj", 3),
    "long archive source": (
        n.seznam(n.transferred("1", "9", "a", "x" * 101), version=2),
        "zdroj",
        4,
    ),
    "numeric ID": (n.seznam(GOOD, ID="17"), "ID", 1),
    "ID with a colon": (n.seznam(GOOD, ID="a:b"), "ID", 1),
    "empty ID": (n.seznam(GOOD, ID=""), "ID", 1),
    "date without a time": (n.seznam(GOOD, datumVytvoreni="2024-03-12"), "datumVytvoreni", 1),
    "no such day": (n.seznam(GOOD, datumVytvoreni="2023-02-29T10:00:00"), "datumVytvoreni", 1),
    "unknown attribute": (n.seznam(GOOD, poznamka="x"), "poznamka", 1),
}
VALID = {
    "no optional attribute": n.seznam(
        GOOD, identifikatorSkartacnihoRizeni=None, identifikatorPrejimky=None
    ),
    "empty strings": n.seznam(n.transferred("", "", "", ""), identifikatorArchivu=""),
    "longest values": n.seznam(n.transferred("ž" * 50, "ž" * 50, "ž" * 100, "ž" * 100), version=2),
    "long source in version 3": n.seznam(n.transferred("1", "9", "x" * 101, "x" * 101), version=3),
    "Czech ID": n.seznam(GOOD, ID=" řízení_1.a-b "),
    "end of the day": n.seznam(GOOD, datumVytvoreni="2024-03-12T24:00:00"),
    "first moment": n.seznam(GOOD, datumVytvoreni="0001-01-01T00:00:00+01:00"),
    "restated type": of(ONE, f'<Operace {XSI} xsi:type="tOperace">zničit</Operace>'),
}
PIECES = [
    ONE,
    IN_ARCHIVE,
    SELECTED,
    n.identifier("x" * 51),
    n.identifier("1", "x" * 101),
    "<Operace/>",
    "text",
    "<Jiny/>",
]


@pytest.fixture(scope="module")
def official(reference):
    schemas = n.official_xsds(reference)
    return lambda xml: any(schema.validate(etree.fromstring(xml)) for schema in schemas.values())


@pytest.mark.parametrize(("xml", "field", "line"), FAULTY.values(), ids=FAULTY)
def test_a_fault_is_one_violation_at_its_line(xml, field, line):
    assert [(f.severity, f.field, f.line) for f in findings_of(xml)] == [("violation", field, line)]


@pytest.mark.parametrize("xml", VALID.values(), ids=VALID)
def test_an_unusual_list_has_no_findings(xml):
    assert findings_of(xml) == []


def test_the_official_xsds_judge_these_lists_alike(official):
    assert [name for name, (xml, _, _) in FAULTY.items() if official(xml)] == []
    assert [name for name, xml in VALID.items() if not official(xml)] == []


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from(PIECES), max_size=3)
    | st.tuples(st.sampled_from(PIECES), st.sampled_from([SELECTED, IN_ARCHIVE])),
    st.sampled_from(n.VERSIONS),
    st.just("a") | st.text("ař1-._: ·", max_size=3),
)
def test_a_generated_list_conforms_just_when_the_official_xsd_accepts_it(
    official, pieces, version, list_id
):
    xml = n.seznam(GOOD, n.entry(*pieces), version=version, ID=list_id)
    assert fondsgraph.validate(xml).conforms == official(xml)


@pytest.mark.parametrize(
    ("first", "second", "rules"),
    [
        (n.decided("1", n.DESTROY), n.transferred("1", "9"), ["destroyed-and-transferred"]),
        (n.decided("1", n.DESTROY), GOOD, ["destroyed-and-selected"]),
        (n.transferred("1", "8"), n.transferred("1", "9"), ["archive-identifiers-differ"] * 2),
        (n.decided("1", n.DESTROY), n.transferred("1", "9", source="other"), []),
        (n.decided("1", n.SUBMIT), n.decided("1", n.DESTROY), []),
        (n.transferred("1", "9"), n.transferred("1", "9"), []),
    ],
)
def test_conflicts_across_lists_are_warnings(store, first, second, rules):
    lists = n.seznam(first), n.seznam(second, ID="other", version=3)
    store.import_(lists[1])
    store.import_(lists[0])
    for findings in (findings_of(*lists), store.validate().findings):
        assert [(f.severity, f.rule, f.line) for f in findings] == [
            ("warning", f"nsesss.{rule}", 4) for rule in rules
        ]


def test_two_decisions_in_one_list_are_a_warning():
    findings = findings_of(n.seznam(GOOD, n.decided("1", n.EXCLUDE)), lang="cs")
    assert [(f.severity, f.line, "jinou operaci" in f.message) for f in findings] == [
        ("warning", 8, True)
    ]


def test_the_report_on_the_vendors_sample_names_each_cause(reference):
    findings = findings_of(reference / "samples" / "nsesss" / "vendor-sample-invalid.xml")

    def saying(words):
        return [f for f in findings if words in f.message]

    causes = [saying(words) for words in ("no namespace", "is missing", "has both", "garbled")]
    namespace, missing, both, garbled = causes
    assert [f.line for f in namespace] == [1]
    assert sorted(f.field for f in missing) == sorted([*REQUIRED, *["zdroj"] * 8])
    assert [f.line for f in both] == [2, 7]
    meant = [n.EXCLUDE, n.DESTROY, n.EXCLUDE, n.SELECT, n.DESTROY, n.SUBMIT]
    assert all(text in f.mend for text, f in zip(meant, garbled, strict=True))
    assert sum(map(len, causes)) == len(findings)
