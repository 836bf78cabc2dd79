import random
from copy import deepcopy
from itertools import count

import pytest

from fondsgraph.model.merging import Conflict, merge, merge_settling


@pytest.mark.parametrize(
    ("base", "mine", "theirs", "merged"),
    [
        ("a", "a m", "a t", "a t m"),
        ("a", "a x", "a x", "a x"),
        ("a b", "m b", "a t", "m t"),
        ("a b c", "b c", "a b", "b"),
        ("a b", "b", "a b t", "b t"),
        ("a b", "m a b", "a t b", "m a t b"),
        ("a b c", "c a b", "a t c", "c a t"),
        ("a b c", "c a b", "c a b t", "c a b t"),
        ("a", "x", "a x", "x"),
        ("a a", "m a", "a t", "m t"),
        ("", "m", "t", "t m"),
    ],
)
def test_changes_to_different_repeats_are_no_conflict(base, mine, theirs, merged):
    assert merge(base.split(), mine.split(), theirs.split()) == (merged.split(), [])


@pytest.mark.parametrize(
    ("mine", "theirs", "merged", "sides"),
    [
        ("a m c", "a t c", "a m c", ("m", "t")),
        ("a m c", "a c", "a m c", ("m", None)),
        ("a c", "a t c", "a t c", (None, "t")),
    ],
)
def test_two_changes_to_one_repeat_are_a_conflict(mine, theirs, merged, sides):
    found = merge([*"abc"], mine.split(), theirs.split())
    assert found == (merged.split(), [Conflict((1,), "b", *sides)])


def test_two_new_orders_are_a_conflict_and_either_can_be_chosen():
    sides = [*"abc"], [*"cabm"], [*"bac"]
    assert merge(*sides) == ([*"cabm"], [Conflict((), *sides)])
    assert merge_settling(*sides, lambda conflict: conflict.theirs) == [*"bmac"]


def test_a_change_does_not_land_on_a_block_that_may_be_another():
    one, other = {"id": "1", "role": "x"}, {"id": "2", "role": "x"}
    noted, unclear = other | {"note": "theirs"}, {"id": "3", "role": "x"}
    merged, conflicts = merge([one, other], [unclear], [one, noted])
    assert (merged, conflicts) == ([noted, unclear], [Conflict((1,), other, None, noted)])


@pytest.mark.parametrize("seed", range(3))
def test_each_value_stays_in_its_block_or_is_in_a_conflict(seed):
    rng, numbers = random.Random(seed), count()

    def block():
        return {name: f"v{next(numbers)}" for name in ("id", "code", "a", "b")}

    def edited(blocks):
        blocks = deepcopy(blocks)
        for _ in range(rng.randint(0, 3)):
            way, at = rng.choice("eeadm") if blocks else "a", rng.randrange(len(blocks) or 1)
            if way == "e":
                blocks[at][rng.choice("ab")] = f"v{next(numbers)}"
            if way in "dm":
                taken = blocks.pop(at)
            if way in "am":
                blocks.insert(rng.randint(0, len(blocks)), block() if way == "a" else taken)
        return blocks

    def facts(blocks):
        return {(each["id"], *pair) for each in blocks for pair in each.items()}

    for _ in range(300):
        base = [block() for _ in range(rng.randint(0, 4))]
        mine, theirs = edited(base), edited(base)
        merged, conflicts = merge(base, mine, theirs)
        was, own, other, now = map(facts, (base, mine, theirs, merged))
        assert own & other <= now <= own | other
        assert own - was <= now
        assert {fact[2] for fact in other - was - now} <= {
            each.theirs for each in conflicts if isinstance(each.theirs, str)
        }
        assert len({each["id"] for each in merged}) == len(merged)
        assert conflicts or not now & was - (own & other)
