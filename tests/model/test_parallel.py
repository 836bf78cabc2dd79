from concurrent.futures import ThreadPoolExecutor

from fondsgraph.model.parallel import map_in_order


def test_no_more_workers_start_than_windows_allows(monkeypatch):
    asked = []

    def pool(workers, *_):
        asked.append(workers)
        return ThreadPoolExecutor(1)

    monkeypatch.setattr("concurrent.futures.ProcessPoolExecutor", pool)
    items = range(200)
    assert list(map_in_order(str, items, [10**6] * 200, workers=128)) == list(map(str, items))
    assert asked == [61]
