"""An invented mill's finding aid, and ways to read a store without a server."""

from fondsgraph.store.discovery.facets import FACETS, Filters
from fondsgraph.store.discovery.resources import find_resource
from fondsgraph.store.discovery.search import Search, search
from tests.support import ead


def unit(number, title, date="", *children):
    dated = f"<unitdate>{date}</unitdate>" if date else ""
    did = f"<unitid>{number}</unitid><unittitle>{title}</unittitle>{dated}"
    return ead.component(did, "".join(children), f'level="{"series" if children else "file"}"')


ACCOUNTS = unit(
    1, "Accounts", "", unit(10, "Ledger", "1901-1910"), unit(2, "Receipts", "1880-1885, 1950-1955")
)
PLANS = unit(2, "Plans", "1930")
LETTERS = unit(3, "Letters", "1960")


def mill(*units):
    """A fonds called Top."""
    return ead.finding_aid(components="".join(units or (ACCOUNTS, PLANS, LETTERS)))


def reading(store):
    return store._repository.catalogue.reading()


def resource(db, title):
    (path,) = db.execute("SELECT path FROM resources WHERE label = ?", (title,)).fetchone()
    return find_resource(db, path)


def found(db, typed="", order="relevance", wanted=slice(0, 50), values=None, **filters):
    chosen = Filters(dict.fromkeys(FACETS, ()) | (values or {}), **filters)
    asked = Search(
        typed=typed, filters=chosen, wanted=wanted, order=order, language="en", most_values=10
    )
    return search(db, asked)


def labels(resources):
    return [each.label for each in resources]
