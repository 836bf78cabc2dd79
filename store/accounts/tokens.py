"""API tokens. A token acts for its account, and is shown only when it is made."""

import secrets
from collections.abc import Collection
from dataclasses import dataclass, replace

from fondsgraph.model.errors import NotFoundError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.store.accounts.database import AccountsFile, digest_of
from fondsgraph.store.accounts.log import record
from fondsgraph.store.accounts.people import (
    LONGEST_NAME,
    Account,
    AccountError,
    account_of,
    as_stored,
    holders_from,
)
from fondsgraph.store.agents.holders import Holders
from fondsgraph.store.catalogue.database import Database, now

# The prefix lets a secret scanner recognise a leaked token.
_PREFIX = "fgt_"
_LABEL_RULE = N_("Say in up to %(most)s characters what the token is for.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Token:
    """A token's details, without its secret text."""

    id: int
    account: str
    label: str
    created: str
    used: str | None
    holders: Holders | None


def all_tokens(db: Database, account: Account | None = None) -> list[Token]:
    """The tokens of one account, or of all, oldest first."""
    rows = db.execute(
        "SELECT t.id, a.name AS account, label, t.created, used, t.holders FROM tokens t "
        "JOIN accounts a ON a.id = t.account WHERE a.id = coalesce(?, a.id) ORDER BY t.id",
        (account and account.id,),
    )
    return [Token(**{**row, "holders": holders_from(row["holders"])}) for row in rows]


def add_token(
    db: Database, account: Account, label: str, actor: str | None, holders: Collection[str] = ()
) -> str:
    """Create a token, optionally limited to `holders`, and return its text. Raises AccountError."""
    label = label.strip()
    if not 0 < len(label) <= LONGEST_NAME or not label.isprintable():
        raise AccountError("label", Note(_LABEL_RULE, {"most": LONGEST_NAME}))
    text = _PREFIX + secrets.token_hex(32)
    db.execute(
        "INSERT INTO tokens VALUES (NULL, ?, ?, ?, ?, NULL, ?)",
        (digest_of(text), account.id, label, now(), as_stored(holders)),
    )
    record(db, "add-token", actor, detail=f"{account.name}: {label}")
    return text


def revoke_token(db: Database, number: int, owner: Account | None, actor: str | None) -> None:
    """Delete a token. If `owner` is given, the token must be theirs. Raises NotFoundError."""
    token = next((token for token in all_tokens(db, owner) if token.id == number), None)
    if token is None:
        raise NotFoundError(f"there is no token {number}")
    db.execute("DELETE FROM tokens WHERE id = ?", (number,))
    record(db, "revoke-token", actor, detail=f"{token.account}: {token.label}")


def account_with_token(file: AccountsFile, text: str) -> Account | None:
    """The account that a token acts for, or None. Records the time of use.

    The returned account is limited to the holders that both the account and the token allow.
    """
    digest = digest_of(text)
    with file.reading() as db:
        row = db.execute(
            "SELECT a.*, t.holders AS reach FROM tokens t JOIN accounts a ON a.id = account "
            "WHERE digest = ?",
            (digest,),
        ).fetchone()
    if row is None:
        return None
    with file.writing() as db:
        db.execute("UPDATE tokens SET used = ? WHERE digest = ?", (now(), digest))
    account, reach = account_of(row), holders_from(row["reach"])
    if reach is None:
        return account
    return replace(account, holders=reach if account.holders is None else reach & account.holders)
