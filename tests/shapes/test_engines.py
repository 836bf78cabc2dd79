import pytest

import fondsgraph
from fondsgraph.examples import DATA
from tests.support.arhinet import fonds, listing
from tests.support.own_shapes import CASES, WATERWORKS
from tests.support.processes import run

FAULTY = DATA.parent / "faulty" / "arhinet-decimal-comma.xml"
NOTICE = "so pySHACL validates"


@pytest.fixture
def without_shacl(tmp_path):
    """The environment of a Python that cannot import the native engine."""
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['shacl'] = None")
    return {"PYTHONPATH": str(tmp_path)}


@pytest.mark.thorough
def test_pyshacl_stands_in_and_says_so_once(without_shacl):
    arguments = ("validate", FAULTY, WATERWORKS, "--shapes", CASES / "unicode-class.ttl")
    native, standing_in = (run(*arguments, expect=1, env=env) for env in (None, without_shacl))
    assert standing_in.stdout == native.stdout
    assert (native.stderr.count(NOTICE), standing_in.stderr.count(NOTICE)) == (0, 1)


def test_an_import_needs_no_native_engine(without_shacl, tmp_path):
    done = run("import", WATERWORKS, "--store", tmp_path / "store", env=without_shacl)
    assert "published" in done.stdout
    assert done.stderr.count(NOTICE) == 1


def test_who_asks_for_pyshacl_is_told_nothing(without_shacl):
    assert run("validate", WATERWORKS, "--engine", "pyshacl", env=without_shacl).stderr == ""


@pytest.mark.parametrize("engine", ["native", pytest.param("pyshacl", marks=pytest.mark.thorough)])
def test_a_value_comes_back_from_the_engine_as_it_was(engine):
    value = "é\\é \\xe9 \\u0111 đ Я 𝒜 ÿ"
    report = fondsgraph.validate(listing(fonds("A", GodinaOd=value)), engine=engine)
    assert [finding.value for finding in report.findings] == [value]


def test_an_unknown_engine_is_refused():
    with pytest.raises(fondsgraph.FondsgraphError, match="no engine 'jena'"):
        fondsgraph.validate(WATERWORKS, engine="jena")
