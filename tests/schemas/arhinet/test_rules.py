import copy
import random

import pytest
from lxml import etree

import fondsgraph
from tests.support.arhinet import NAMESPACE, fonds, generated, listing, unit
from tests.support.round_trip import OWN_XSDS, findings_of, xsd

ODD_VALUES = [
    *(
        "",
        " ",
        "x",
        "0",
        "-1",
        "+1",
        "01",
        "1.0",
        "1,5",
        "1.",
        ".",
        "1e3",
        "1 2",
        "٣",
        "1_0",
        "999",
    ),
    *("2147483647", "2147483648", "-2147483649", "0.12345678901234567890", "NaN"),
    *("ž" * length for length in (200, 201, 400, 401, 500, 501, 1000, 1001, 2000, 2001)),
]


def damaged(seed):
    """A generated file with one change, which may or may not make it invalid."""
    rng = random.Random(seed)
    root = generated(rng.randrange(5), everything=True)
    del root[1:]
    element = rng.choice(list(root.iter())[1:])
    parent, names = element.getparent(), list(element.attrib)
    match rng.choice(["value"] * 5 * bool(names) + ["drop"] * bool(names) + [*"abcdefg"]):
        case "value":
            element.set(rng.choice(names), rng.choice(ODD_VALUES))
        case "drop":
            del element.attrib[rng.choice(names)]
        case "a":
            element.text = rng.choice(ODD_VALUES)
        case "b":
            element.addnext(copy.deepcopy(element))
        case "c":
            parent.insert(rng.randrange(len(parent)), element)
        case "d":
            element.set(rng.choice(["naziv", "Kolicina", "Naziv", "{urn:other}x"]), "1")
        case "e":
            name = etree.QName(element).localname
            element.tag = rng.choice([f"{{urn:other}}{name}", f"{{{NAMESPACE}}}{name}x"])
        case "f":
            rng.choice(list(root.iter())).append(copy.deepcopy(element))
        case _:
            element.tail = rng.choice(["\n", "text"])
    return etree.tostring(root, encoding="utf-8")


def agreement_with(schema, seeds):
    verdicts = []
    for seed in seeds:
        xml = damaged(seed)
        findings = fondsgraph.validate(xml).findings
        violations = [
            f for f in findings if f.severity == "violation" and f.rule != "start-after-end"
        ]
        verdicts.append(schema.validate(etree.fromstring(xml)))
        assert verdicts[-1] == (not violations), (seed, schema.error_log, violations)
    assert min(verdicts.count(True), verdicts.count(False)) > len(verdicts) / 10


def test_a_violation_is_just_what_the_official_xsd_rejects(reference):
    agreement_with(xsd(reference / "official/arhinet/ARHiNET.xsd"), range(600))


def test_a_violation_is_just_what_our_xsd_rejects():
    agreement_with(xsd(OWN_XSDS / "arhinet/arhinet.xsd"), range(600, 800))


@pytest.mark.thorough
def test_both_engines_agree_on_damaged_files():
    assert len({f.rule for seed in range(30) for f in findings_of(damaged(seed))}) > 10


def mark(length):
    return f'<Oznaka Naziv="{"x" * length}"/>'


YEARS = {"GodinaOd": 1950, "GodinaDo": 1960}
CASES = {
    "start-after-end": (fonds("A", GodinaOd=1961, GodinaDo=1960), "violation", 2, "GodinaOd"),
    "start-outside-parent": (
        fonds("A", unit("B", GodinaOd=1949), **YEARS),
        "warning",
        3,
        "GodinaOd",
    ),
    "end-outside-parent": (fonds("A", unit("B", GodinaDo=1961), **YEARS), "warning", 3, "GodinaDo"),
    "arhinet.unusual-level": (fonds("A", unit("B", level=6)), "warning", 3, "RazinaId"),
    "arhinet.level-not-below-parent": (fonds("A", unit("B", level=0)), "warning", 3, "RazinaId"),
    "arhinet.fonds-without-holder": (unit("A", level=0), "warning", 2, "ImateljId"),
    "arhinet.holder-below-fonds": (fonds("A", unit("B", ImateljId=7)), "warning", 3, "ImateljId"),
    "arhinet.repeated-number": (fonds("A", unit("B"), unit("C")), "warning", 5, "Signatura"),
    "arhinet.long-mark": (fonds("A", mark(401)), "warning", 3, "Naziv"),
    "arhinet.Oznaka.Naziv.too-long": (fonds("A", mark(501)), "violation", 3, "Naziv"),
    "arhinet.RegistraturnaJedinica.Sadrzaj.repeated": (
        fonds("A", "<Sadrzaj>a</Sadrzaj>", "<Sadrzaj>b</Sadrzaj>"),
        "violation",
        4,
        "Sadrzaj",
    ),
    "repeated": (fonds("A", *["<Sadrzaj>a</Sadrzaj>"] * 2), "violation", 4, "Sadrzaj"),
    "arhinet.RegistraturnaJedinica.VrstaMedijaId.not-in-list": (
        fonds("A", '<Medij VrstaMedijaId="1"/>', '<Medij VrstaMedijaId="5"/>'),
        "violation",
        4,
        "VrstaMedijaId",
    ),
    "arhinet.RegistraturnaJedinica.GodinaOd.type": (
        fonds("A", unit("B", GodinaOd="oko 1950", GodinaDo=1955), **YEARS),
        "violation",
        3,
        "GodinaOd",
    ),
    "order": (
        fonds("A", '<Medij VrstaMedijaId="1"/>', "<Sadrzaj/>", "<Napomena/>"),
        "violation",
        3,
        "Medij",
    ),
}


@pytest.mark.parametrize("rule", CASES)
def test_each_fault_gives_one_finding_at_its_line(rule):
    body, *expected = CASES[rule]
    (finding,) = findings_of(listing(body))
    assert [finding.rule, finding.severity, finding.line, finding.field] == [rule, *expected]
    assert finding.mend
    (croatian,) = fondsgraph.validate(listing(body), lang="hr").findings
    assert croatian.message != finding.message


def test_values_on_the_limits_give_no_finding():
    lower = unit("x" * 400, mark(400), level=5, **YEARS)
    assert findings_of(listing(fonds("A", lower, **YEARS), fonds("B", holder=8))) == []


def test_all_faults_are_reported_with_their_unit_and_value():
    lower = [unit(f"B{n}", number=n, GodinaOd=f"x{n}") for n in range(1, 61)]
    findings = fondsgraph.validate(listing(fonds("A", *lower))).findings
    assert [(f.line, f.unit, f.value) for f in findings] == [
        (2 * n + 1, f"1.{n} B{n}", f"x{n}") for n in range(1, 61)
    ]


def test_lines_are_exact_in_long_files_and_long_tags():
    xml = listing("\n" * 70_000 + fonds("A", GodinaOd="x").replace(" GodinaOd", "\n\nGodinaOd"))
    assert [f.line for f in fondsgraph.validate(xml).findings] == [70_004]


def test_faults_made_in_turtle_are_found_at_their_turtle_lines():
    turtle = fondsgraph.convert(listing(fonds("A", unit("B"), unit("C", number=2))), "turtle").data
    turtle = turtle.replace(b"unitNumber 2", b"unitNumber 1").replace(b'"B"', b"5")
    lines = turtle.decode().splitlines()
    found = [(f.rule.rpartition(".")[2], lines[f.line - 1].strip()) for f in findings_of(turtle)]
    assert found == [("type", "rico:title 5 ;"), ("repeated-number", "fg:unitNumber 1 ;")]


def test_a_cycle_in_rdf_is_a_violation():
    turtle = fondsgraph.convert(listing(fonds("A", unit("B", unit("C", level=2)))), "turtle").data
    top = b"isDirectlyIncludedIn <http://localhost:8000/id/arhinet/7/1"
    findings = findings_of(turtle.replace(top + b">", top + b"/1/1>"))
    assert sorted(f.unit for f in findings if f.rule == "cycle") == ["1.1 B", "1.1.1 C"]
