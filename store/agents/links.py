"""The links by which a steward says that two agents are the same, and leaves them two."""

from fondsgraph.model.terms import ResourcePath
from fondsgraph.store.agents.mergers import Mergers
from fondsgraph.store.catalogue.database import Database


class AgentLinks:
    """A link is public only while both agents are, and follows each to its present path."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._rows = db.execute("SELECT one, other, shown FROM same_agents").fetchall()

    def shown(self, mergers: Mergers) -> dict[ResourcePath, list[ResourcePath]]:
        """The agents that each one is linked to in public."""
        links: dict[ResourcePath, list[ResourcePath]] = {}
        for *pair, is_shown in self._rows:
            one, other = map(mergers.present, pair)
            if is_shown and one != other:
                links.setdefault(one, []).append(other)
                links.setdefault(other, []).append(one)
        return links

    def documents_led_elsewhere(self, before: Mergers, now: Mergers) -> set[int]:
        """The documents with a link of which either end has another path now."""
        paths = {
            mergers.present(path)
            for *pair, _ in self._rows
            if any(before.present(path) != now.present(path) for path in pair)
            for mergers in (before, now)
            for path in pair
        }
        return {document for path in paths for document in documents_describing(self._db, path)}

    def documents_to_show_or_hide(self) -> set[int]:
        """Note which links are public now. Gives the documents of those for which that is new."""
        if not self._rows:
            return set()
        db, present, documents = self._db, Mergers(self._db).present, set[int]()
        query = "SELECT count(*) = 2 FROM resources WHERE path IN (?, ?) AND status = 'public'"
        for one, other, was_shown in self._rows:
            pair = present(one), present(other)
            if (is_shown := db.execute(query, pair).fetchone()[0]) != was_shown:
                update = "UPDATE same_agents SET shown = ? WHERE one = ? AND other = ?"
                db.execute(update, (is_shown, one, other))
                documents.update(*(documents_describing(db, path) for path in pair))
        return documents


def documents_describing(db: Database, path: str) -> set[int]:
    """The public documents that say something of a resource."""
    rows = db.execute(
        "SELECT document FROM shared_parts WHERE path = ?1 UNION SELECT document FROM resources "
        "WHERE path = ?1 AND status = 'public' AND document NOT NULL",
        (path,),
    )
    return {row[0] for row in rows}
