"""The overview of a store's findings agrees with validating it."""

from collections import Counter

import pytest

from fondsgraph.examples import DATA
from fondsgraph.store.findings.quality import quality_of

WATERWORKS = (DATA / "arhinet-waterworks.xml").read_bytes()
UNITS = "".join(
    f"<c><did><unittitle>File {n}</unittitle><unitdate>{1950 + n}</unitdate></did></c>"
    for n in range(3)
)
FINDING_AID = f"""<ead><eadheader><eadid>late</eadid></eadheader><archdesc>
    <did><unittitle>Mill</unittitle><unitdate>1900-1910</unitdate></did>
    <dsc>{UNITS}</dsc></archdesc></ead>""".encode()


def overview(store, lang):
    with store._repository.catalogue.reading() as db:
        return quality_of(db, store._repository.rights(db), lang)


def assert_agrees(quality, findings):
    counts = Counter((each.severity, each.rule) for each in findings)
    assert {(r.example.severity, r.example.rule): r.findings for r in quality.rules} == counts
    assert {r.example.message for r in quality.rules} <= {each.message for each in findings}


@pytest.mark.parametrize("lang", ["en", "uk"])
def test_the_overview_validates_no_document_again(store, monkeypatch, lang):
    store.import_(FINDING_AID, WATERWORKS.replace(b'GodinaOd="', b'GodinaOd="x', 1))
    findings = store.validate(lang=lang).findings
    monkeypatch.delattr("fondsgraph.store.catalogue.revisions.reread")
    quality = overview(store, lang)
    assert len(quality.documents) == 2 and len(quality.rules) > 2
    assert_agrees(quality, findings)


def test_the_overview_counts_the_latest_revisions_and_the_rules_across_documents(store):
    (first,) = store.import_(FINDING_AID).imported
    corrected = FINDING_AID.replace(b"1900-1910", b"1900-1950")
    store.import_(corrected, replace=first.document.name)
    store.import_(DATA / "hkb-collections.xml")
    findings = store.validate(lang="cs").findings
    assert any("hkb" in each.file for each in findings)
    assert_agrees(overview(store, "cs"), findings)
