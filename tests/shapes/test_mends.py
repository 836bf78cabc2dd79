import json
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import fondsgraph
from fondsgraph.api.files import mend
from fondsgraph.model.findings import LANGUAGES
from tests.support.processes import run
from tests.support.round_trip import essence
from tests.support.saved_xml import SAMPLES, each_format, line_of, new_findings, saved

ARHINET, HKB = SAMPLES["arhinet"], SAMPLES["hkb"]
COMMA = ARHINET.changed("0.8", "0,8")


def mended(text):
    return mend(text.encode()).data.decode()


@each_format()
def test_a_sound_file_is_left_as_it_is(sample):
    data = saved(sample.text, "cp1250")
    assert (mend(data).data, mend(data).changes) == (data, ())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1250"])
def test_the_copy_keeps_encoding_line_ends_and_entities(encoding):
    def as_saved(text):
        text = text.replace("?>", '?><!DOCTYPE a SYSTEM "a.dtd">', 1).replace("Vodot", "&Zcaron;")
        return saved(text.replace("\n", "\r\n"), encoding, encoding.removesuffix("-sig"))

    assert mend(as_saved(COMMA)).data == as_saved(ARHINET.text)


@each_format()
def test_a_false_declaration_and_blank_lines_are_mended(sample):
    text = sample.titled("Završni računi")
    copy = mend(b"\n\n" + saved(text, "cp1250", "UTF-8"), encoding="cp1250")
    assert [change.rule for change in copy.changes] == ["mended-start", "mended-encoding"]
    assert essence(copy.data) == essence(text.encode())


def test_comments_move_with_their_elements_and_stay_in_values():
    above, beside = "    <!-- above -->\n", " <!-- beside -->\n"
    mark, title = "    <Oznaka>GMP-R</Oznaka>", "    <Naziv>Zbirka razglednica Primjerova</Naziv>"
    right = HKB.changed(f"{mark}\n{title}\n", f"{mark}{beside}{above}{title}\n")
    wrong = HKB.changed(f"{mark}\n{title}\n", f"{above}{title}\n{mark}{beside}")
    wrong = wrong.replace(">1895<", "><![CDATA[1895.]]><!-- about --><")
    assert mended(wrong) == right.replace(">1895<", ">1895<!-- about --><")


@given(st.randoms(use_true_random=False))
def test_shuffled_and_miscased_at_every_depth_comes_back(random):
    root = etree.fromstring(ARHINET.text.encode())
    for element in list(root.iter()):
        kinds = list(dict.fromkeys(child.tag for child in element))
        random.shuffle(kinds)
        element[:] = sorted(element, key=lambda child: kinds.index(child.tag))
        if random.random() < 0.3:
            element.tag = element.tag.replace("Jedinica", "JEDINICA")
        if "Kolicina" in element.attrib:
            element.set("Kolicina", element.get("Kolicina").replace(".", ","))
    assert essence(mend(etree.tostring(root)).data) == essence(ARHINET.text.encode())


def test_a_date_with_two_readings_follows_the_others_in_the_file():
    alone = HKB.changed("2008-03-10", "10.03.2008")
    assert mended(alone) == alone
    shown = alone.replace(">2009-01-15<", ">15.01.2009<", 1)
    assert mended(shown) == HKB.text
    mixed = shown.replace(">2009-01-15<", ">01.15.2009<", 1)
    assert "10.03.2008" in mended(mixed)


@pytest.mark.parametrize(
    "text",
    [
        ARHINET.changed('Naziv="Vodotoranj"', 'Naziv="a" NAZIV="b"'),
        ARHINET.changed('Naziv="Vodotoranj"', 'naziv="a" NAZIV="b"'),
        ARHINET.changed("</Sadrzaj>", "</Sadrzaj><SADRZAJ>b</SADRZAJ>"),
        ARHINET.swapped().replace("</Sadrzaj>", "</Sadrzaj><Other/>", 1),
        ARHINET.changed(
            "?>", "?><!DOCTYPE a [<!ENTITY m '<MEDIJ VrstaMedijaId=\"1.\"/>'>]>"
        ).replace('<Medij VrstaMedijaId="1"/>', "&m;"),
        SAMPLES["aes"].changed("</UIO>", '<EXT><access CodeAccess="1."/></EXT></UIO>'),
    ],
    ids=["name taken", "two spellings", "single twice", "unknown among them", "entity", "in EXT"],
)
def test_what_is_not_certain_is_left(text):
    assert mended(text) == text


def test_children_outside_their_prefixed_roots_namespace():
    text = ARHINET.renamed("ARHiNET", "a:ARHiNET")[0].replace("xmlns=", "xmlns:a=")
    assert new_findings(ARHINET, text)
    assert not new_findings(ARHINET, mended(text))


@pytest.mark.parametrize("lang", LANGUAGES)
def test_a_change_is_told_in_each_language(lang):
    (change,) = mend(COMMA.encode(), lang=lang).changes
    assert all(part in change.message for part in ("Kolicina", "0,8", "0.8"))
    assert ("Changed" in change.message) == (lang == "en")


def test_fix_writes_beside_the_original_and_never_over_anything(tmp_path):
    original, copy = tmp_path / "list.xml", tmp_path / "list.mended.xml"
    original.write_bytes(COMMA.encode())
    for _ in range(2):
        done = run("validate", "--fix", original)
        assert f"list.xml:{line_of(COMMA, '0,8')}: info: Changed Kolicina" in done.stdout
        assert copy.read_bytes() == ARHINET.text.encode()
    copy.write_text("edited since")
    assert "not overwritten" in run("validate", "--fix", original, expect=2).stderr
    assert "not overwritten" in run("validate", "--fix", original, "-o", original, expect=2).stderr
    assert (original.read_bytes(), copy.read_text()) == (COMMA.encode(), "edited since")


def test_fix_reports_what_remains_in_the_copy(tmp_path):
    (tmp_path / "a.xml").write_bytes(COMMA.replace('"0.2"', '"1,234"').encode())
    done = run(
        "validate", "--fix", "a.xml", "-o", "b.xml", "--format", "json", cwd=tmp_path, expect=1
    )
    found = [(f["severity"], f["file"], f["value"]) for f in json.loads(done.stdout)["findings"]]
    assert found == [("info", "a.xml", "0,8"), ("violation", "b.xml", "1,234")]


def test_fix_copies_a_folder_or_a_zip_whole_and_a_sound_file_not_at_all(tmp_path):
    (tmp_path / "in" / "sub").mkdir(parents=True)
    (tmp_path / "in" / "sub" / "a.xml").write_bytes(COMMA.encode())
    (tmp_path / "in" / "broken.xml").write_bytes(b"<a>")
    (tmp_path / "sound.xml").write_bytes(ARHINET.text.encode())
    with zipfile.ZipFile(tmp_path / "box.zip", "w") as archive:
        archive.writestr(zipfile.ZipInfo("/top/b.xml"), COMMA)
    before = set(tmp_path.rglob("*.xml"))
    done = run("validate", "--fix", "in", "box.zip", "sound.xml", cwd=tmp_path, expect=2)
    written = {
        path.relative_to(tmp_path).as_posix() for path in set(tmp_path.rglob("*.xml")) - before
    }
    assert written == {"in.mended/sub/a.xml", "in.mended/broken.xml", "box.mended/top/b.xml"}
    assert "0 violations" in done.stdout
    assert fondsgraph.validate(tmp_path / "box.mended").conforms
