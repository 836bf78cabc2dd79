import pytest

from tools.fuzz import damaged, exercise


@pytest.mark.thorough
def test_damaged_files_crash_no_reader(tmp_path, store):
    readable = []
    for seed in range(40):
        file = tmp_path / f"{seed}.xml"
        file.write_bytes(damaged(seed))
        readable.append(exercise(file, store))
    assert 10 < sum(readable) < 40, "the damage must be neither always fatal nor never"
