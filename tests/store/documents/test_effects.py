"""Through random histories, the effects that a change names are those that it has."""

import pytest

from tests.support.histories import WRITERS, History


@pytest.mark.parametrize("seed", range(4))
def test_whatever_reopens_was_named(seed, tmp_path):
    history = History([*WRITERS][seed % len(WRITERS)], seed, tmp_path, with_copies=False)
    withdrawn = set()

    def checked(change):
        def call(*arguments, **options):
            seen, before = [], history.public()
            result = change(*arguments, review=seen.append, **options)
            after = history.public()
            opened, closed = (
                {f"<{each.iri}>" for each in records if not each.values}
                for records in (seen[0].opened, seen[0].closed)
            )
            assert withdrawn & after <= opened <= after - before, history.log
            assert closed <= before - after, history.log
            withdrawn.update(before - after)
            withdrawn.intersection_update(history.all_stored() - after)
            return result

        return call

    for name in ("import_", "publish", "unpublish", "remove"):
        setattr(history.store, name, checked(getattr(history.store, name)))
    history.run()
