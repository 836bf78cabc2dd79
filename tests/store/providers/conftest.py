import pytest

from tests.support.providers import Folder, fonds


@pytest.fixture
def folder(store, tmp_path):
    """Makes a provider's folder."""
    return lambda name, format_name="ead": Folder(store, tmp_path / name, format_name)


@pytest.fixture
def north(folder, request):
    """A synced provider with the files 1, 2 and 3, in EAD or in the format of the parameter."""
    made = folder("north", getattr(request, "param", "ead")).added()
    for number in (1, 2, 3):
        made.put(number, fonds(number))
    made.sync((3, 0, 0))
    return made
