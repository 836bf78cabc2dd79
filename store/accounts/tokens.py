"""API tokens. A token acts for its account, and is shown only when it is made."""

import secrets
from dataclasses import dataclass

from fondsgraph.model.errors import NotFoundError
from fondsgraph.store.accounts.database import AccountsFile, digest_of
from fondsgraph.store.accounts.log import record
from fondsgraph.store.accounts.people import LONGEST_NAME, Account, AccountError, account_of
from fondsgraph.store.catalogue import Database, now

# Lets a scanner for leaked secrets know one.
_PREFIX = "fgt_"


@dataclass(frozen=True, slots=True, kw_only=True)
class Token:
    """What can be told of a token."""

    id: int
    account: str
    label: str
    created: str
    used: str | None


def all_tokens(db: Database, account: Account | None = None) -> list[Token]:
    """The tokens of one account, or of all, oldest first."""
    rows = db.execute(
        "SELECT t.id, a.name AS account, label, t.created, used FROM tokens t "
        "JOIN accounts a ON a.id = t.account WHERE a.id = coalesce(?, a.id) ORDER BY t.id",
        (account and account.id,),
    )
    return [Token(**row) for row in rows]


def add_token(db: Database, account: Account, label: str, actor: str | None) -> str:
    """Make a token, and give its text. Raises AccountError."""
    label = label.strip()
    if not 0 < len(label) <= LONGEST_NAME or not label.isprintable():
        raise AccountError("label")
    text = _PREFIX + secrets.token_hex(32)
    db.execute(
        "INSERT INTO tokens VALUES (NULL, ?, ?, ?, ?, NULL)",
        (digest_of(text), account.id, label, now()),
    )
    record(db, "add-token", actor, detail=f"{account.name}: {label}")
    return text


def revoke_token(db: Database, number: int, owner: Account | None, actor: str | None) -> None:
    """End a token, which must be the `owner`'s if one is given. Raises NotFoundError."""
    token = next((token for token in all_tokens(db, owner) if token.id == number), None)
    if token is None:
        raise NotFoundError(f"there is no token {number}")
    db.execute("DELETE FROM tokens WHERE id = ?", (number,))
    record(db, "revoke-token", actor, detail=f"{token.account}: {token.label}")


def account_with_token(file: AccountsFile, text: str) -> Account | None:
    """The account that a token acts for. Its use is noted."""
    digest = digest_of(text)
    with file.reading() as db:
        row = db.execute(
            "SELECT a.* FROM tokens JOIN accounts a ON a.id = account WHERE digest = ?", (digest,)
        ).fetchone()
    if row is None:
        return None
    with file.writing() as db:
        db.execute("UPDATE tokens SET used = ? WHERE digest = ?", (now(), digest))
    return account_of(row)
