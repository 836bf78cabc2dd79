"""Two providers deliver the same fonds under the same keys, and change them at random."""

import random
from collections import Counter
from itertools import count

import pytest

from tests.support.holdings import WRITERS
from tests.support.providers import fonds
from tests.support.stores import assert_equals_a_rebuild

WEEKS = 5


def public_iris(store, provider):
    """The IRI of each title in a provider's documents."""
    query = """SELECT path, label FROM resources JOIN documents d ON d.id = document
        WHERE status = 'public' AND is_unit AND provider = ?"""
    with store._reading() as db:
        found = db.execute(query, (store.providers.find(provider).id,)).fetchall()
    assert max(Counter(label for _, label in found).values(), default=1) == 1
    # ARIS adds the year to a title.
    return {label.partition(" iz leta ")[0]: path for path, label in found}


def next_delivery(rng, folder, names):
    """Write some of four fonds, in files of any name. Returns the titles that must be public."""
    for file in folder.path.iterdir():
        file.unlink()
    tops = [fonds(number, size=rng.randint(2, 5)) for number in rng.sample(range(1, 5), 3)]
    for top in tops if folder.writer.marks > 1 else ():
        top.children[0].restricted = rng.random() < 0.3
    groups = [[top] for top in tops]
    if folder.writer.many_tops and rng.random() < 0.4:
        groups = [tops[:2], tops[2:]]
    for group, stem in zip(groups, rng.sample(["a", "b", "c", next(names)], 3), strict=False):
        folder.put(stem, *group)
    return {unit.title for top in tops for unit in top.walk() if not unit.restricted}


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("format_name", [name for name in WRITERS if name != "nsesss"])
@pytest.mark.parametrize("seed", range(2))
def test_the_store_shows_what_each_delivers_under_lasting_iris(
    folder, store, tmp_path, format_name, seed
):
    rng, names = random.Random(seed), count()
    folders = [folder(name, format_name).added() for name in ("north", "south")]
    seen, marked = {}, set()
    for _ in range(WEEKS):
        wanted = {each.name: next_delivery(rng, each, names) for each in folders}
        for report in store.sync(remove_absent=True):
            assert not (report.error or report.needs_steward or report.unreadable)
        for name, titles in wanted.items():
            iris = public_iris(store, name)
            # A mark outlasts a move to another document, until a steward lifts it.
            marked |= {
                f"{title[:-6]} minutes" for title in titles if title.endswith(" fonds")
            } - titles
            assert (
                titles - (marked if folders[0].writer.many_tops else set()) <= iris.keys() <= titles
            )
            for title, iri in iris.items():
                assert seen.setdefault(iri, (name, title)) == (name, title)
    assert len({*seen.values()}) == len(seen)
    assert_equals_a_rebuild(store, tmp_path / "store")
