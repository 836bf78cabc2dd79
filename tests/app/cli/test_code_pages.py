import fondsgraph
from tests.support.processes import run


def test_a_list_of_terms_in_a_code_page_is_read_and_the_code_page_is_named(tmp_path):
    file = tmp_path / "terms.txt"
    file.write_bytes("накази\r\nпротоколи\r\n".encode("cp1251"))
    arguments = ["terms", "--store", str(tmp_path / "store"), "hkb-audience", str(file)]
    assert "read as windows-1251" in run(*arguments).stderr
    stored = fondsgraph.Store(tmp_path / "store").term_lists()["hkb-audience"]
    assert set(stored.terms) == {"накази", "протоколи"}
