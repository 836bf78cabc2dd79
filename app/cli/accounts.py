"""The commands for accounts and API tokens."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.options import store_option
from fondsgraph.model.errors import FondsgraphError

if TYPE_CHECKING:
    from fondsgraph.model.terms import ResourcePath
    from fondsgraph.store.accounts.database import AccountsFile
    from fondsgraph.store.accounts.people import Role
    from fondsgraph.store.agents.holders import Holders

_ROLES = click.Choice(["steward", "administrator"])
_ENDED = "Its sessions and tokens are ended."


_holder_option = click.option(
    "--holder",
    "holders",
    multiple=True,
    metavar="HOLDER",
    help="Bind it to this holder, by name or IRI. Repeat it for several.",
)


_new_holder_option = click.option(
    "--new-holder",
    "new",
    multiple=True,
    metavar="IRI",
    help="Bind it to a holder that no document has yet.",
)


def _holders(
    folder: Path, given: tuple[str, ...], new: tuple[str, ...], present: "Holders | None" = None
) -> "Holders":
    from fondsgraph.store.accounts.holder_names import UnknownHolderError, holders_named
    from fondsgraph.store.repository import Repository

    if not given and not new:
        return frozenset()
    repository = Repository(folder)
    with repository.catalogue.reading() as db:
        try:
            return holders_named(db, repository.directory(db), given, new, present or ())
        except UnknownHolderError as error:
            raise FondsgraphError(f"{error} Give a new holder's IRI with --new-holder.") from error


def _known(folder: Path) -> "dict[ResourcePath, str]":
    from fondsgraph.store.accounts.holder_names import names_in_bindings
    from fondsgraph.store.repository import Repository

    repository = Repository(folder)
    with repository.catalogue.reading() as db:
        return names_in_bindings(db, repository.directory(db))


def _in_words(folder: Path, holders: "Holders") -> str:
    from fondsgraph.store.accounts.holder_names import with_names

    return with_names(holders, _known(folder)) if holders else "all"


def _columns(holders: "Holders | None", known: "dict[ResourcePath, str]") -> tuple[str, str]:
    """The addresses of a binding's holders, and their names."""
    paths = sorted(holders or ())
    return " ".join(paths) or "all", "; ".join(known.get(path, "(no document)") for path in paths)


def _accounts(folder: Path) -> "AccountsFile":
    from fondsgraph.store.accounts.database import AccountsFile
    from fondsgraph.store.catalogue.database import Catalogue

    return AccountsFile(Catalogue(folder).folder)


def _new_password() -> str:
    """Never an argument, which other users and the shell's history would see."""
    if sys.stdin.isatty():
        return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    try:
        return sys.stdin.buffer.readline().decode("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError as error:
        raise click.UsageError("the password on standard input is not UTF-8") from error


@click.group()
def account() -> None:
    """Manage who may sign in to the server."""


@account.command("add")
@click.argument("name")
@click.option("--role", type=_ROLES, default="steward", help="Default: steward.")
@_holder_option
@_new_holder_option
@store_option
def add_account(
    name: str, role: "Role", holders: tuple[str, ...], new: tuple[str, ...], folder: Path
) -> None:
    """Make an account. Its password is asked for, or read from standard input."""
    from fondsgraph.store.accounts import people

    file = _accounts(folder)
    with file.reading() as db:
        people.check_new_name(db, name)
    bound, password = _holders(folder, holders, new), _new_password()
    with file.writing() as db:
        added = people.add_account(db, name, role, password, None)
        people.set_holders(db, added, bound, None)
    out.say(f"{added.name}: added as {role}{f' of {_in_words(folder, bound)}' if bound else ''}")


@account.command("list")
@store_option
def list_accounts(folder: Path) -> None:
    """Show the accounts."""
    from fondsgraph.store.accounts import people

    file, known = _accounts(folder), _known(folder)
    with file.reading() as db:
        rows = [
            (a.name, a.role, a.created, a.signed_in, *_columns(a.holders, known))
            for a in people.all_accounts(db)
        ]
    out.print_table(("name", "role", "created", "signed_in", "holders", "holder_names"), rows)


@account.command("password")
@click.argument("name")
@store_option
def set_password(name: str, folder: Path) -> None:
    """Set a new password. It is asked for, or read from standard input."""
    from fondsgraph.store.accounts import people

    file = _accounts(folder)
    with file.reading() as db:
        people.find_account(db, name)
    password = _new_password()
    with file.writing() as db:
        people.set_password(db, people.find_account(db, name), password, None)
    out.say(f"{name}: has a new password. {_ENDED}")


@account.command("role")
@click.argument("name")
@click.argument("role", type=_ROLES)
@store_option
def set_role(name: str, role: "Role", folder: Path) -> None:
    """Give an account another role."""
    from fondsgraph.store.accounts import people

    with _accounts(folder).writing() as db:
        found = people.find_account(db, name)
        people.set_role(db, found, role, None)
    out.say(f"{name}: is {role} already" if found.role == role else f"{name}: now {role}. {_ENDED}")


@account.command("bind")
@click.argument("name")
@click.argument("holders", nargs=-1, metavar="[HOLDER]...")
@_new_holder_option
@click.option("--all", "is_free", is_flag=True, help="Give it the whole store again.")
@store_option
def set_holders(
    name: str, holders: tuple[str, ...], new: tuple[str, ...], is_free: bool, folder: Path
) -> None:
    """Limit a steward to the documents of these holders, given by name or IRI."""
    from fondsgraph.store.accounts import people

    if is_free == bool(holders or new):
        raise click.UsageError("name some holders, or give --all")
    with _accounts(folder).writing() as db:
        found = people.find_account(db, name)
        bound = _holders(folder, holders, new, found.holders)
        people.set_holders(db, found, bound, None)
    out.say(f"{name}: works on the documents of {_in_words(folder, bound)}")


@account.command("holders")
@store_option
def list_holders(folder: Path) -> None:
    """Show the holders that the documents have."""
    from fondsgraph.store.accounts.holder_names import known_holders
    from fondsgraph.store.repository import Repository

    repository = Repository(folder)
    with repository.catalogue.reading() as db:
        rows = [*known_holders(db, repository.directory(db)).items()]
    out.print_table(("holder", "name"), rows)


@account.command("remove")
@click.argument("name")
@store_option
def remove_account(name: str, folder: Path) -> None:
    """Remove an account. The log keeps its name."""
    from fondsgraph.store.accounts import people

    with _accounts(folder).writing() as db:
        people.remove_account(db, people.find_account(db, name), None)
    out.say(f"{name}: removed. {_ENDED}")


@click.group()
def token() -> None:
    """Manage the API tokens for scripted imports."""


@token.command("add")
@click.argument("name", metavar="ACCOUNT")
@click.argument("label")
@_holder_option
@_new_holder_option
@store_option
def add_token(
    name: str, label: str, holders: tuple[str, ...], new: tuple[str, ...], folder: Path
) -> None:
    """Print a new token that acts for an account. LABEL says what it is for."""
    from fondsgraph.store.accounts import people, tokens

    bound = _holders(folder, holders, new)
    with _accounts(folder).writing() as db:
        text = tokens.add_token(db, people.find_account(db, name), label, None, bound)
    out.say(text)
    out.remark("Keep it safe. It cannot be shown again.")


@token.command("list")
@store_option
def list_tokens(folder: Path) -> None:
    """Show the tokens, without their secret text."""
    from fondsgraph.store.accounts import tokens

    file, known = _accounts(folder), _known(folder)
    with file.reading() as db:
        rows = [
            (t.id, t.account, t.label, t.created, t.used, *_columns(t.holders, known))
            for t in tokens.all_tokens(db)
        ]
    out.print_table(("id", "account", "label", "created", "used", "holders", "holder_names"), rows)


@token.command("revoke")
@click.argument("number", type=int, metavar="ID")
@store_option
def revoke_token(number: int, folder: Path) -> None:
    """End a token."""
    from fondsgraph.store.accounts import tokens

    with _accounts(folder).writing() as db:
        tokens.revoke_token(db, number, None, None)
    out.say(f"token {number}: revoked")


COMMANDS = (account, token)
