"""Each near miss in each XML format: one finding with the likely mend, and the mend if certain."""

import re
from unicodedata import normalize

import pytest
from lxml import etree

import fondsgraph
from fondsgraph.api.files import mend
from tests.support.round_trip import OWN_XSDS, findings_of, xsd
from tests.support.saved_xml import SAMPLES, each_format, line_of, new_findings

ARHINET, NSESSS = SAMPLES["arhinet"], SAMPLES["nsesss"]


def check(sample, text, likely, line=None, mended=True):
    (finding,) = new_findings(sample, text)
    assert finding.severity == ("warning" if sample.is_ead else "violation")
    assert likely in f"{finding.message} {finding.mend}"
    assert line in (None, finding.line)
    copy = mend(text.encode())
    assert copy.data.decode() == (sample.text if mended else text)
    assert [change.line for change in copy.changes] == ([finding.line] if mended else [])


@each_format()
def test_an_element_in_the_wrong_case(sample):
    text, line = sample.renamed(sample.element, sample.element.upper())
    check(sample, text, sample.element, line)


@each_format()
def test_a_misspelt_element(sample):
    text, line = sample.renamed(sample.element, sample.element[:2] + sample.element[3:])
    check(sample, text, sample.element, line, mended=False)


@each_format("attribute")
def test_an_attribute_in_the_wrong_case_and_misspelt(sample):
    for written, mended in ((sample.attribute.upper(), True), (f"{sample.attribute}e", False)):
        text = sample.changed(f" {sample.attribute}=", f" {written}=")
        check(sample, text, sample.attribute, line_of(text, f" {written}="), mended)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [("arhinet", "KomPodvrstaId", "komPodvrstaID"), ("aes", "<Access code", "<Access Code")],
)
def test_a_misspelt_attribute_of_a_wrapper_is_not_missing_too(name, old, new):
    check(SAMPLES[name], SAMPLES[name].changed(old, new), "Write")


def test_a_misspelt_inline_element_is_not_missing_too():
    check(NSESSS, NSESSS.renamed("Identifikator", "identifikator")[0], "Write Identifikator")


@each_format()
def test_a_root_in_the_wrong_case_and_misspelt(sample):
    root = sample.root
    for written, mended in ((root.swapcase(), True), (root[:-2] + root[-1] + root[-2], False)):
        text, line = sample.renamed(root, written)
        check(sample, text, root, line, mended)


@each_format()
def test_elements_out_of_order(sample):
    check(sample, sample.swapped(), ", ".join(sample.in_order))


@each_format()
def test_a_missing_namespace(sample):
    declaration = re.search(r' xmlns="(.*?)"', sample.text)
    text = sample.changed(declaration[0], "") if declaration else sample.text
    if sample.root in ("ead", "UIO"):  # these are right without one
        assert not new_findings(sample, text)
    else:  # NSESSS has three versions to choose from
        check(sample, text, declaration[1], 3, mended=sample is not NSESSS)


def test_a_schema_location_tells_the_version():
    namespace = "http://www.mvcr.cz/nsesss/v3"
    hint = (
        f'xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:schemaLocation="{namespace} a.xsd"'
    )
    text = NSESSS.changed('xmlns="http://www.mvcr.cz/nsesss/v4"', hint)
    assert mend(text.encode()).data.decode() == text.replace(
        "<Seznam", f'<Seznam xmlns="{namespace}"'
    )


@each_format()
def test_a_wrong_namespace(sample):
    if sample.root == "UIO":
        check(sample, sample.changed("<UIO", '<UIO xmlns="urn:other"'), "xmlns", mended=False)
    else:
        right = re.search(r' xmlns="(.*?)"', sample.text)[1]
        check(sample, sample.changed(right, right.upper()), "xmlns", 3)
        check(sample, sample.changed(right, "urn:other"), "xmlns", 3, mended=False)


@each_format("number")
def test_a_year_with_a_full_stop(sample):
    written = f"{sample.number[:-1]}.{sample.number[-1]}"
    text = sample.changed(sample.number, written)
    check(sample, text, re.search("[0-9]+", written)[0], line_of(text, written))


@pytest.mark.parametrize(("name", "number"), [("arhinet", "0.8"), ("ead3", "0.6")])
def test_a_decimal_comma(name, number):
    text = SAMPLES[name].changed(number, number.replace(".", ","))
    check(SAMPLES[name], text, number, line_of(text, number.replace(".", ",")))


def test_a_decimal_comma_in_a_whole_number_has_no_mend():
    check(SAMPLES["hkb"], SAMPLES["hkb"].changed(">1895<", ">0,3<"), "digits only", mended=False)


def test_a_comma_that_may_mark_thousands():
    check(ARHINET, ARHINET.changed("0.8", "1,234"), "“1.234” or “1234”", mended=False)


@pytest.mark.parametrize(
    ("name", "old"),
    [
        *((name, sample.date) for name, sample in SAMPLES.items() if sample.date),
        ("ead2002", "1901"),
        ("ead3", "1950"),
    ],
)
def test_a_date_with_full_stops(name, old):
    sample = SAMPLES[name]
    year = old[:4]
    text = sample.changed(old, f"31.12.{year}")
    (finding,) = new_findings(sample, text)
    assert finding.line == line_of(text, "31.12.")
    assert f"{year}-12-31" in finding.message + finding.mend
    assert mend(text.encode()).data.decode() == sample.changed(old, f"{year}-12-31")


def test_a_whole_date_where_a_year_belongs_is_not_cut_down():
    check(ARHINET, ARHINET.changed('"1952"', '"31.12.1952"'), "digits only", mended=False)


def test_a_decomposed_code():
    text = NSESSS.changed("zničit", normalize("NFD", "zničit"))
    check(NSESSS, text, "separate accents")


def test_a_text_that_is_too_long_only_by_its_separate_accents():
    text = ARHINET.titled(normalize("NFD", "č" * 400))
    (finding,) = new_findings(ARHINET, text)
    assert "NFC" in finding.mend
    assert mend(text.encode()).data.decode() == ARHINET.titled("č" * 400)


def test_both_engines_agree_and_a_misspelling_hides_no_other_fault():
    text = ARHINET.changed(" Signatura=", " Signatur=").replace(' Naziv="Vodotoranj"', "")
    rules = [finding.rule for finding in findings_of(text.replace("0.8", "0,8").encode())]
    assert [rule.rpartition(".")[2] for rule in rules] == ["misspelt-name", "type", "required"]


@pytest.mark.parametrize(
    ("sample", "schema", "changes"),
    [
        (ARHINET, "arhinet/ARHiNET.xsd", {"0.8": "0,8", '"1952"': '"1952."', "Naziv": "NAZIV"}),
        (ARHINET, "arhinet/ARHiNET.xsd", {'Id="25"/>': 'Id="25">\n</Gradja>'}),
        (NSESSS, "nsesss/v4/nsesss-DA.xsd", {"zničit": " Zničit", "12T09": "12 09", "/v4": "/V4"}),
        (NSESSS, "nsesss/v4/nsesss-DA.xsd", {"zničit": normalize("NFD", "zničit")}),
    ],
)
def test_the_official_xsd_rejects_each_near_miss_and_takes_the_copy(
    reference, sample, schema, changes
):
    official = xsd(reference / "official" / schema)
    for text in (sample.swapped(), *(sample.changed(*change) for change in changes.items())):
        assert not official.validate(etree.fromstring(text.encode()))
        assert not fondsgraph.validate(text.encode()).conforms
        official.assertValid(etree.fromstring(mend(text.encode()).data))


def test_an_own_xsd_gives_true_lines_in_a_long_file():
    text = "\n" + ARHINET.changed("<Gradja", "\n" * 140_000 + "<Gradja").replace("0.8", "0,8")
    text = text.replace('"90001"', '"x"')
    found = fondsgraph.validate(
        text.encode("utf-16"), xsd=OWN_XSDS / "arhinet/arhinet.xsd"
    ).findings
    assert [f.line for f in found if f.rule == "xsd"] == [
        line_of(text, '"x"'),
        line_of(text, "0,8"),
    ]
