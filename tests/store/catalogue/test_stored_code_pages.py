import gzip
from pathlib import Path

import fondsgraph

# Made by the release with store format 5, from an invented table of one row in Windows-1250.
CATALOGUE = Path(__file__).parents[2] / "fixtures/encodings/catalogue-5.sqlite.gz"


def test_a_stored_table_keeps_its_letters_where_the_detector_would_give_others(tmp_path):
    (tmp_path / "catalogue.sqlite").write_bytes(gzip.decompress(CATALOGUE.read_bytes()))
    store = fondsgraph.Store(tmp_path)
    (info,) = store.documents()
    assert "DÙM" in fondsgraph.convert(store.original(info.name), "turtle").data.decode()
    assert info.title == "DŮM"
    exported = store.export(info.name, "turtle").data.decode()
    assert '"DŮM"' in exported
    assert "Ù" not in exported
    assert not store.validate().findings
    for encoding, title in ((None, "DŮM"), ("windows-1252", "DÙM")):
        store.import_(store.original(info.name), encoding=encoding)
        assert [each.title for each in store.documents()] == [title]
