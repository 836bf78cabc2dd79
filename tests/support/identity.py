"""Runs the command line on copies of the identity cases, and reads what the public gets."""

import re
import shutil
from contextlib import chdir
from pathlib import Path

from click.testing import CliRunner
from werkzeug.test import Client

import fondsgraph
from fondsgraph.cli import fondsgraph as command
from tests.support.stores import assert_equals_a_rebuild, dump_of, iris_by_title, titles

CASES = Path(__file__).parents[1] / "fixtures/identity"


class Desk:
    """A steward in a folder of files, with a store of their own."""

    def __init__(self, folder, case=None):
        self.folder = folder / "files"
        shutil.copytree(CASES / case, self.folder) if case else self.folder.mkdir()
        self.store_folder = folder / "store"
        self.store = fondsgraph.Store(self.store_folder)

    def run(self, line, code=0):
        with chdir(self.folder):
            arguments = ["--store", str(self.store_folder), *line.split()]
            done = CliRunner().invoke(
                command, arguments, standalone_mode=False, catch_exceptions=False
            )
        assert (done.return_value or 0) == code, done.output
        return done.output

    def save(self, source, over):
        shutil.copy(self.folder / source, self.folder / over)

    @property
    def titles(self):
        return titles(self.store)

    @property
    def iris(self):
        return iris_by_title(self.store)

    @property
    def states(self):
        return [info.state for info in self.store.documents()]

    def shows(self, word):
        return re.search(word, dump_of(self.store).decode()) is not None

    def get(self, iri):
        client = Client(fondsgraph.create_app(self.store_folder))
        return client.get(iri.removeprefix("http://localhost:8000"))

    def assert_settled(self, *imports):
        """The same imports again change nothing, and neither does a rebuild."""
        before = self.store.history(), dump_of(self.store)
        for path in imports:
            self.store.import_(self.folder / path)
        assert (self.store.history(), dump_of(self.store)) == before
        assert_equals_a_rebuild(self.store, self.store_folder)
