"""Makes, changes and removes accounts, and checks their passwords."""

import json
import re
import secrets
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from sqlite3 import Row
from typing import Literal, get_args

from werkzeug.security import check_password_hash, generate_password_hash

from fondsgraph.model.errors import FondsgraphError, NotFoundError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.store.accounts.log import record
from fondsgraph.store.agents.holders import Holders
from fondsgraph.store.catalogue.database import Database, now

Role = Literal["steward", "administrator"]
ROLES: tuple[Role, ...] = get_args(Role)
SHORTEST_PASSWORD = 12
LONGEST_NAME = 64

PASSWORD_RULE = Note(
    N_("A password needs at least %(least)s characters."), {"least": SHORTEST_PASSWORD}
)
_NAME_RULE = N_(
    "A name has up to %(most)s letters, digits and . _ - @, and starts with a letter or digit."
)
_LAST_ADMINISTRATOR = N_("This is the last administrator. Make another one first.")


class AccountError(FondsgraphError):
    """A change to an account or a token is refused because of the value of one `field`."""

    def __init__(self, field: str, note: Note) -> None:
        super().__init__(note)
        self.field = field


@dataclass(frozen=True, slots=True)
class Account:
    """Someone who may sign in. `holders` limits them to the documents of those institutions."""

    id: int
    name: str
    role: Role
    created: str
    signed_in: str | None
    holders: Holders | None = None


def account_of(row: Row) -> Account:
    """The account in a row of its table."""
    holders = holders_from(row["holders"])
    return Account(row["id"], row["name"], row["role"], row["created"], row["signed_in"], holders)


def holders_from(stored: str | None) -> Holders | None:
    """Parse the JSON of a `holders` column. None means no limit."""
    return None if stored is None else frozenset(json.loads(stored))


def as_stored(holders: Collection[str]) -> str | None:
    """The JSON for a `holders` column, or None (no limit) if there are no holders."""
    return json.dumps(sorted(holders)) if holders else None


def folded(name: str) -> str:
    """An account name normalised for comparison: trimmed, NFKC and case-folded."""
    return unicodedata.normalize("NFKC", name.strip()).casefold()


def all_accounts(db: Database) -> list[Account]:
    """The accounts by name."""
    return [account_of(row) for row in db.execute("SELECT * FROM accounts ORDER BY folded_name")]


def has_accounts(db: Database) -> bool:
    """Whether anyone can sign in."""
    return db.execute("SELECT 1 FROM accounts LIMIT 1").fetchone() is not None


def find_account(db: Database, name: str) -> Account:
    """The account of this name. Raises NotFoundError."""
    if (row := _row(db, name)) is None:
        raise NotFoundError(f"there is no account {name!r}")
    return account_of(row)


def authenticated(db: Database, name: str, password: str) -> Account | None:
    """The account, if this is its password. An unknown name takes as long as a wrong password."""
    row = _row(db, name)
    right = check_password_hash(row["password_hash"] if row else _decoy(), _normal(password))
    return account_of(row) if row and right else None


def check_new_name(db: Database, name: str) -> str:
    """The name as it would be stored. Raises AccountError."""
    name = unicodedata.normalize("NFKC", name.strip())
    if len(name) > LONGEST_NAME or not re.fullmatch(r"[^\W_][\w.@-]*", name):
        raise AccountError("name", Note(_NAME_RULE, {"most": LONGEST_NAME}))
    if _row(db, name):
        raise AccountError("name", Note(N_("There is an account of this name already.")))
    return name


def add_account(db: Database, name: str, role: Role, password: str, actor: str | None) -> Account:
    """Make an account. Raises AccountError."""
    name = check_new_name(db, name)
    db.execute(
        "INSERT INTO accounts VALUES (NULL, ?, ?, ?, ?, ?, NULL, NULL)",
        (name, folded(name), role, _hashed(password), now()),
    )
    record(db, f"add-{role}", actor, detail=name)
    return find_account(db, name)


def set_password(db: Database, account: Account, password: str, actor: str | None) -> None:
    """Change a password, which ends the account's sessions and tokens. Raises AccountError."""
    db.execute(
        "UPDATE accounts SET password_hash = ? WHERE id = ?", (_hashed(password), account.id)
    )
    _end_access(db, account)
    record(db, "set-password", actor, detail=account.name)


def set_role(db: Database, account: Account, role: Role, actor: str | None) -> None:
    """Change a role. This ends the account's sessions and tokens, and clears its holders."""
    if role != account.role:
        db.execute("UPDATE accounts SET role = ?, holders = NULL WHERE id = ?", (role, account.id))
        _end_access(db, account)
        record(db, f"make-{role}", actor, detail=account.name)


def set_holders(
    db: Database, account: Account, holders: Collection[str], actor: str | None
) -> None:
    """Limit a steward to these holders. An empty list lifts the limit. Raises AccountError."""
    if holders and account.role != "steward":
        raise AccountError("holders", Note(N_("Only a steward can be bound to holders.")))
    if {*holders} != (account.holders or set()):
        db.execute("UPDATE accounts SET holders = ? WHERE id = ?", (as_stored(holders), account.id))
        record(
            db, "set-holders", actor, detail=f"{account.name}: {' '.join(sorted(holders)) or '*'}"
        )


def remove_account(db: Database, account: Account, actor: str | None) -> None:
    """Remove an account with its sessions and tokens. The log keeps its name."""
    db.execute("DELETE FROM accounts WHERE id = ?", (account.id,))
    record(db, "remove-account", actor, detail=account.name)


def require_an_administrator(db: Database) -> None:
    """Raise AccountError if no administrator is left, which rolls back the transaction."""
    if not db.execute("SELECT 1 FROM accounts WHERE role = 'administrator'").fetchone():
        raise AccountError("role", Note(_LAST_ADMINISTRATOR))


def _row(db: Database, name: str) -> Row | None:
    key = folded(name).encode(errors="replace").decode()
    row: Row | None = db.execute("SELECT * FROM accounts WHERE folded_name = ?", (key,)).fetchone()
    return row


def _end_access(db: Database, account: Account) -> None:
    db.execute("DELETE FROM sessions WHERE account = ?", (account.id,))
    db.execute("DELETE FROM tokens WHERE account = ?", (account.id,))


def _normal(password: str) -> str:
    """Normalise a password, since keyboards differ in whether č is one character or two."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace").decode()


def _hashed(password: str) -> str:
    if len(_normal(password)) < SHORTEST_PASSWORD:
        raise AccountError("password", PASSWORD_RULE)
    return generate_password_hash(_normal(password))


@cache
def _decoy() -> str:
    return generate_password_hash(secrets.token_hex())
