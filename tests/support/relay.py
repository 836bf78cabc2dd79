"""Servers on loopback that harvest each other, and a comparison of what they publish."""

from contextlib import ExitStack, contextmanager
from random import Random
from threading import Thread

from werkzeug.serving import WSGIRequestHandler, make_server

import fondsgraph
from fondsgraph.model.terms import is_iri
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.files import parse_triples
from fondsgraph.ontology.iris import DEFAULT_BASE
from fondsgraph.server.context import ServerOptions
from fondsgraph.server.factory import create_app
from fondsgraph.store.publication.publisher import vocabularies_turtle
from tests.support.mirrors import MirroredHistory
from tests.support.stores import dump_of

PROVENANCE = (v.AT_PROVIDER, v.PUBLISHED_BY_SERVER)


class _Quiet(WSGIRequestHandler):
    def log(self, *_):
        pass


class Server:
    """A store that is served at `oai`, and to `client`."""

    def __init__(self, folder):
        self.folder, self.store = folder, fondsgraph.Store(folder)
        app = create_app(folder, ServerOptions())
        self.client = app.test_client()
        self._http = make_server("127.0.0.1", 0, app, request_handler=_Quiet)
        self.address = f"http://127.0.0.1:{self._http.port}/"
        self.oai = f"{self.address}oai"
        self._thread = Thread(target=self._http.serve_forever, args=(0.01,))
        self._thread.start()

    def close(self):
        self._http.shutdown()
        self._thread.join()

    def harvests(self, other, **options):
        self.store.providers.add(other.folder.name, other.oai, **options)
        return self

    def sync(self, **options):
        """The report of the last provider. No sync may fail, or leave anything out."""
        reports = self.store.sync(**options)
        for each in reports:
            assert (each.error, each.unreadable, each.drafts) == (None, (), ())
        return reports[-1]


@contextmanager
def servers(folder):
    """Gives a function that starts a server by its name, under a base of its own."""
    with ExitStack() as stack:

        def start(name, has_base=True):
            if has_base:
                fondsgraph.Store(folder / name).configure("base-iri", f"https://{name}.example/")
            server = Server(folder / name)
            stack.callback(server.close)
            return server

        yield start


def published(store):
    """The public triples without the added provenance, and with paths in place of own IRIs."""
    prefix = f"<{store.settings()['base-iri'] or DEFAULT_BASE}id/"
    return {
        tuple(term.removeprefix(prefix) if is_iri(term) else term for term in triple)
        for triple in parse_triples(dump_of(store).replace(vocabularies_turtle(), b""))
        if triple[1] not in PROVENANCE
    }


def assert_same_records(source, second):
    theirs, ours = published(source), published(second)
    assert (sorted(theirs - ours)[:5], sorted(ours - theirs)[:5]) == ([], [])


class RelayedHistory(MirroredHistory):
    """Adds a second fondsgraph that syncs after each step, and a third that follows it at times."""

    def __init__(self, format_name, seed, folder):
        super().__init__(format_name, seed, folder)
        self.lag = Random(f"lag {seed}")

    def run(self):
        with servers(self.folder) as start:
            self.second = start("second").harvests(start("store", has_base=False))
            self.third = start("third").harvests(self.second)
            super().run()

    def check_mirrors(self):
        super().check_mirrors()
        self.check_the_chain()

    def check_the_chain(self):
        theirs = published(self.store)
        for server in (self.second, self.third)[: 1 + (self.lag.random() < 0.25)]:
            report = server.sync()
            self.tally["relayed"] += len(report.came + report.changed + report.went)
            ours = published(server.store)
            assert (sorted(theirs - ours)[:5], sorted(ours - theirs)[:5]) == ([], []), server.folder
