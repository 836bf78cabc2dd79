"""Sign-in sessions. A cookie holds only the session's key, so the server can revoke it."""

import secrets
import time

from fondsgraph.store.accounts.database import AccountsFile, digest_of
from fondsgraph.store.accounts.log import record
from fondsgraph.store.accounts.people import Account, account_of, authenticated
from fondsgraph.store.catalogue.database import now

IDLE_SECONDS = 12 * 60 * 60
_RENEWAL_SECONDS = 5 * 60


def start_session(file: AccountsFile, name: str, password: str) -> tuple[Account, str] | None:
    """The account and the key of its new session, if the password is right."""
    query = "SELECT password_hash FROM accounts WHERE id = ?"
    # The slow check holds no lock, so the password may be changed while it runs.
    with file.reading() as db:
        if (account := authenticated(db, name, password)) is None:
            return None
        checked = db.execute(query, (account.id,)).fetchone()
    key, moment = secrets.token_urlsafe(32), int(time.time())
    with file.writing() as db:
        if db.execute(query, (account.id,)).fetchone() != checked:
            return None
        db.execute("DELETE FROM sessions WHERE used < ?", (moment - IDLE_SECONDS,))
        db.execute("INSERT INTO sessions VALUES (?, ?, ?)", (digest_of(key), account.id, moment))
        db.execute("UPDATE accounts SET signed_in = ? WHERE id = ?", (now(), account.id))
        record(db, "sign-in", account.name)
    return account, key


def account_in_session(file: AccountsFile, key: str) -> Account | None:
    """The account signed in with this key, or None if the session has ended or timed out."""
    moment = int(time.time())
    with file.reading() as db:
        row = db.execute(
            "SELECT a.*, used FROM sessions JOIN accounts a ON a.id = account "
            "WHERE digest = ? AND used >= ?",
            (digest_of(key), moment - IDLE_SECONDS),
        ).fetchone()
    if row is None:
        return None
    if row["used"] < moment - _RENEWAL_SECONDS:
        with file.writing() as db:
            db.execute("UPDATE sessions SET used = ? WHERE digest = ?", (moment, digest_of(key)))
    return account_of(row)


def end_session(file: AccountsFile, key: str) -> None:
    """Sign out."""
    with file.writing() as db:
        db.execute("DELETE FROM sessions WHERE digest = ?", (digest_of(key),))
