"""A provider's folder of invented holdings, which a test edits and syncs."""

from tests.support.holdings import WRITERS, Unit
from tests.support.stores import iris_by_title


def fonds(number, title=None, size=4):
    """A top unit with `size` units below it. Another number gives other titles throughout."""
    word = ["Mill", "Harbour", "School", "Theatre", "Brewery", "Railway", "Parish"][number % 7]
    kinds = ["minutes", "letters", "accounts", "plans", "posters", "deeds", "maps", "diaries"]
    lower = [
        Unit(100 * number + at, f"{word} {kinds[at - 1]}", 1900 + 10 * number + at, at)
        for at in range(1, size + 1)
    ]
    return Unit(100 * number, title or f"{word} fonds", 1900 + 10 * number, number, False, lower)


class Folder:
    def __init__(self, store, path, format_name="ead"):
        self.store, self.path, self.name = store, path, path.name
        self.writer = WRITERS[format_name]
        path.mkdir()

    def added(self, **options):
        self.store.providers.add(self.name, self.path, **options)
        return self

    def file(self, stem):
        return self.path / f"{stem}.{self.writer.suffix}"

    def put(self, stem, *tops, faulty=False):
        data = self.writer.write(tops, faulty)
        self.file(stem).parent.mkdir(exist_ok=True)
        self.file(stem).write_bytes(data if isinstance(data, bytes) else data.encode())

    def drop(self, *stems):
        for stem in stems:
            self.file(stem).unlink()

    def sync(self, expect=None, **options):
        """`expect` is how many documents came, changed and went."""
        (report,) = self.store.sync(self.name, **options)
        assert "held" not in {each.state for each in self.store.documents() if each.provider}
        if expect:
            assert report.error is None
            assert (len(report.came), len(report.changed), len(report.went)) == expect
        return report

    @property
    def iris(self):
        return iris_by_title(self.store)
