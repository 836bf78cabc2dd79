"""The periods into which years are grouped."""

from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from fondsgraph.store.discovery.periods import Period, periods


@given(
    spans=st.lists(
        st.tuples(*[st.integers(1500, 2020) | st.integers()] * 2).map(sorted), min_size=1
    )
)
def test_periods_count_every_unit_that_touches_them(spans):
    found = periods(Counter(s[0] for s in spans), Counter(s[1] for s in spans), 8)

    def touches(span, period):
        begun = period.last is None or span[0] <= period.last
        return begun and (period.first is None or span[1] >= period.first)

    assert 1 <= len(found) <= 8
    assert all(any(touches(span, period) for period in found) for span in spans)
    assert [p.count for p in found] == [sum(touches(s, p) for s in spans) for p in found]


def test_a_stray_year_does_not_squeeze_the_periods():
    years = Counter({199: 1, 1905: 500, 1931: 500})
    assert periods(years, years, 4) == [
        Period(None, 1909, 501),
        Period(1910, 1919, 0),
        Period(1920, 1929, 0),
        Period(1930, 1939, 500),
    ]
