import zipfile

import pytest

from fondsgraph.ingest.sources import find_inputs, load
from fondsgraph.model.errors import InputError


def zipped(path, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, data in members:
            archive.writestr(name, data)
    return path


def cause_of(path):
    inputs, errors = find_inputs([path])
    if not errors:
        with pytest.raises(InputError) as raised:
            load(inputs[0])
        errors = [raised.value]
    (error,) = errors
    assert path.name in error.file
    return error.cause


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_a_zip_gives_its_readable_members(tmp_path, method):
    members = [
        ("b/č.XML", "two"),
        ("a.xml", "one"),
        ("__MACOSX/a.xml", ""),
        ("c.pdf", ""),
        ("d.xml/", ""),
    ]
    inputs, errors = find_inputs([zipped(tmp_path / "all.zip", members, method)])
    assert not errors
    assert [(item.member, load(item).data) for item in inputs] == [
        ("a.xml", b"one"),
        ("b/č.XML", b"two"),
    ]


def test_a_folder_gives_each_readable_file_once(tmp_path):
    for name in ("a.xml", "notes.pdf", "~$a.xlsx", ".hidden.xml"):
        (tmp_path / name).write_text("x")
    inputs, errors = find_inputs([tmp_path, tmp_path / "a.xml"])
    assert ([item.path.name for item in inputs], errors) == (["a.xml"], [])


def test_paths_that_give_nothing(tmp_path):
    assert "no such file" in cause_of(tmp_path / "missing.xml")
    assert "holds no XML" in cause_of(tmp_path)
    assert "holds no XML" in cause_of(zipped(tmp_path / "a.zip", [("a.pdf", "")]))


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_two_members_of_one_name_are_refused(tmp_path):
    assert "2 files called a.xml" in cause_of(
        zipped(tmp_path / "a.zip", [("a.xml", "1"), ("a.xml", "2")])
    )


def test_a_method_without_bounds_is_refused(tmp_path):
    assert "Deflate" in cause_of(zipped(tmp_path / "a.zip", [("a.xml", "1")], zipfile.ZIP_BZIP2))


@pytest.mark.parametrize(
    ("offset", "value", "cause"),
    [
        (8, b"\x01", "encrypted"),
        (16, b"\x00\x00", "CRC"),
        (24, b"\x01\x00", "CRC"),
        (42, b"\x03", "damaged"),
    ],
    ids=["encrypted", "wrong checksum", "understated size", "wrong offset"],
)
def test_a_damaged_entry(tmp_path, offset, value, cause):
    path = zipped(tmp_path / "a.zip", [("a.xml", "x" * 5000)])
    data = bytearray(path.read_bytes())
    start = data.index(b"PK\x01\x02") + offset
    data[start : start + len(value)] = value
    path.write_bytes(data)
    assert cause in cause_of(path)


def test_a_zip_that_is_cut_short(tmp_path):
    path = zipped(tmp_path / "a.zip", [("a.xml", "x")])
    path.write_bytes(path.read_bytes()[:-30])
    assert "cut short" in cause_of(path)
