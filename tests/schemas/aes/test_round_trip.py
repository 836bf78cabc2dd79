import base64

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import fondsgraph
from benchmarks.aes_corpus import write_corpus
from tests.support.aes import ROWS, as_bytes, cover, cover_with
from tests.support.round_trip import EXAMPLES, OWN_XSDS, essence, findings_of, through_oxigraph, xsd

SCHEMA = xsd(OWN_XSDS / "aes/aes.xsd")
TEXT = st.text(
    st.characters(exclude_categories=["Cs", "Cc", "Cn"], include_characters="\t\n\r"), max_size=8
)
EXTENSIONS = {
    "empty": "<EXT/>",
    "mixed content": '<EXT id="1">before <b>bold</b> <i> </i>after\n  <e/></EXT>',
    "namespaces": '<EXT xmlns:a="urn:a"><a:x a:y="1" xml:lang="uk">'
    '<z xmlns="urn:z"><w xmlns=""/></z></a:x></EXT>',
    "a prefix in a value": '<EXT><x xmlns:q="urn:q" type="q:name"/></EXT>',
    "cdata": "<EXT><![CDATA[<raw> & ]]]]><![CDATA[>]]>&#13;</EXT>",
    "names of the cover": '<EXT><Record titleRecord="no record"/><Access codeAccess="1"/></EXT>',
}


def every_field_twice():
    return as_bytes(cover(times=lambda field: 2 if field.repeats else 1))


def test_the_mapping_has_all_rows_in_order():
    assert list(ROWS) == list(range(2, 122))


def test_a_cover_with_every_field_is_valid_and_comes_back(store):
    xml = every_field_twice()
    assert findings_of(xml) == []
    store.import_(xml)
    for written in (through_oxigraph(xml, "aes"), store.export(store.documents()[0].name).data):
        assert essence(written) == essence(xml)
        SCHEMA.assertValid(etree.fromstring(written))


@pytest.mark.thorough
@given(st.data())
def test_generated_covers_come_back(tmp_path_factory, data):
    texts = data.draw(st.lists(TEXT, min_size=1, max_size=6))
    chance = data.draw(st.randoms(use_true_random=True))
    xml = as_bytes(
        cover(
            lambda field: chance.choice(texts) if field.type.kind == "text" else None,
            lambda field: chance.randint(field.required, 3 if field.repeats else 1),
        )
    )
    assert essence(through_oxigraph(xml, "aes")) == essence(xml)
    store = fondsgraph.Store(tmp_path_factory.mktemp("store"))
    assert not store.import_(xml).errors
    assert essence(store.export(store.documents()[0].name).data) == essence(xml)


@pytest.mark.parametrize("extension", EXTENSIONS.values(), ids=EXTENSIONS)
def test_ext_is_kept_whole(store, extension):
    xml = as_bytes(cover(times=lambda field: int(field.name != "EXT")))
    xml = xml.replace(b"</UIO>", f"{extension}</UIO>".encode())

    def canonical(data):
        return etree.tostring(etree.fromstring(data).find("EXT"), method="c14n")

    assert fondsgraph.validate(xml).findings == ()
    store.import_(xml)
    assert canonical(through_oxigraph(xml, "aes")) == canonical(xml)
    assert canonical(store.export(store.documents()[0].name).data) == canonical(xml)


def test_a_long_signature_keeps_its_line_breaks_and_a_code_its_zeros():
    signature = base64.encodebytes(bytes(range(256)) * 400).decode()
    xml = as_bytes(cover_with({50: signature}))
    assert findings_of(xml) == []
    written = etree.fromstring(through_oxigraph(xml, "aes"))
    assert written.xpath("//@fileSignOffPersDepartmentAgentAuthor") == [signature]
    assert written.xpath("//@stateCodeAgentAuthor") == ["00990014", "00990014"]


def test_a_title_edited_in_turtle_comes_out_edited():
    turtle = fondsgraph.convert(as_bytes(cover_with({83: "Старий"})), "turtle").data
    written = fondsgraph.convert(turtle.replace("Старий".encode(), "Новий".encode()), "aes")
    assert essence(written.data) == essence(as_bytes(cover_with({83: "Новий"})))


def test_the_examples_and_the_corpus_have_no_findings(tmp_path):
    files = [*EXAMPLES.glob("data/aes-*.xml"), *write_corpus(tmp_path, 25, per_cover=10)]
    assert findings_of(*files) == []
    assert sum(file.read_bytes().count(b"<Record ") for file in files) == 6 + 25
    for file in files:
        SCHEMA.assertValid(etree.parse(file))
