"""The rules in the last column of the table."""

import pytest

import fondsgraph
from tests.support.aes import as_bytes, cover_with
from tests.support.stores import titles

NOT_LIFTED = {16: "", 17: ""}
UNRESTRICTED = dict.fromkeys((8, 9, 10, 11, 16, 17), "")


def rules(texts):
    findings = fondsgraph.validate(as_bytes(cover_with(texts))).findings
    assert all(finding.severity == "warning" and finding.line for finding in findings)
    return [finding.rule.removeprefix("aes.") for finding in findings]


@pytest.mark.parametrize(
    ("texts", "rule"),
    [
        ({2: "PDF"}, "format"),
        ({3: "2.0"}, "schema-version"),
        ({4: "ua"}, "language-code"),
        ({5: "windows-1251"}, "encoding"),
        (NOT_LIFTED, "marked-but-open"),
        ({8: "Секретно"}, "unknown-marking"),
        (UNRESTRICTED | {11: "75 років"}, "period-without-marking"),
        ({7: "1"}, "lifted-but-restricted"),
        ({7: "1", 17: ""}, "incomplete-lifting"),
        ({45: "RSA"}, "signature-standard"),
        ({46: ""}, "empty-signature-format"),
        ({47: " "}, "empty-signature-encoding"),
        ({49: "other.p7s"}, "signature-file-name"),
        ({54: ""}, "empty-change"),
        ({84: "2015–2016 (є копії за 1998 р.)"}, "covering-dates"),
        ({85: "-5"}, "negative-keeping-period"),
        ({89: "31-15"}, "sheet-range"),
    ],
)
def test_a_departure_gets_one_warning(texts, rule):
    assert rules(texts) == [rule]


@pytest.mark.parametrize("marking", ["", "-", "немає", "Без грифа"])
def test_a_word_for_none_is_no_marking(store, marking):
    texts = UNRESTRICTED | {8: marking, 83: "Протоколи"}
    assert rules(texts) == []
    store.import_(as_bytes(cover_with(texts)))
    assert "Протоколи" in titles(store)


@pytest.mark.parametrize("marking", ["Таємно", "ДСК", "для службового користування"])
def test_a_marked_cover_is_withheld_whatever_its_code_says(store, marking):
    (imported,) = store.import_(as_bytes(cover_with(NOT_LIFTED | {8: marking}))).imported
    assert imported.document.public == "none"
    assert titles(store) == []
