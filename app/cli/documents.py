"""The commands for a store's documents."""

from dataclasses import astuple, fields
from functools import partial
from pathlib import Path

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.intake import standing, tell_effects, tell_if_dry, tell_withheld, visibility
from fondsgraph.cli.options import (
    TARGET,
    country_option,
    dry_run_option,
    isil_option,
    open_store,
    output_option,
    public_option,
    store_option,
    table_option,
)
from fondsgraph.model.errors import ConflictError

_names_argument = click.argument("names", nargs=-1, required=True, metavar="DOCUMENT...")


@click.command("list")
@click.option("--removed", is_flag=True, help="Show removed documents too.")
@click.option("--provider", metavar="NAME", help="Show only the documents of this provider.")
@table_option
@store_option
def list_(removed: bool, provider: str | None, format_: str, folder: Path) -> None:
    """Show the store's documents."""
    columns = ["name", "state", "revision", "units", "violations", "warnings", "title", "file"]
    if format_ != "table":
        columns += ["format", "public_revision", "changed", "held", "public", "withheld_records"]
    store = open_store(folder)
    documents = store.documents(removed=removed)
    if provider is not None:
        provider = store.providers.find(provider).name
        documents = [info for info in documents if info.provider == provider]
    rows = [{name: getattr(info, name) for name in columns} for info in documents]
    for row, info in zip(rows, documents, strict=True) if format_ == "table" else ():
        row["state"] = standing(info)
    out.print_table(columns, [[*row.values()] for row in rows], format_)
    for info in documents if format_ == "table" else ():
        if info.held:
            out.say(f"{info.name} is held: {info.held}")


@click.command()
@click.argument("name", metavar="DOCUMENT")
@click.option("--to", "target", type=TARGET, help="Default: the document's own format.")
@click.option("--original", is_flag=True, help="Give the very bytes that came in.")
@click.option("--revision", type=int, metavar="N", help="Default: the latest.")
@public_option
@isil_option
@country_option
@output_option
@store_option
def export(
    name: str,
    target: str | None,
    original: bool,
    revision: int | None,
    public: bool,
    isil: str | None,
    country: str | None,
    output: Path | None,
    folder: Path,
) -> None:
    """Write a document from its triples. What is withheld is marked so, or left out."""
    from fondsgraph.schemas.formats import portal_formats

    if original and (target or public or isil or country):
        raise click.UsageError("--original gives the file as it came: it takes no --to or --public")
    store = open_store(folder)
    if original:
        out.write_result(store.original(name, revision=revision), output)
        return
    written = store.export(
        name, target, revision=revision, public=public, isil=isil, country=country
    )
    out.write_result(written.data, output)
    out.remark_written(
        name, written, public or any(each.name == target for each in portal_formats())
    )


@click.command()
@click.argument("name", required=False, metavar="[DOCUMENT]")
@table_option
@store_option
def history(name: str | None, format_: str, folder: Path) -> None:
    """Show what happened to a document, or to the whole store."""
    from fondsgraph.store.catalogue.events import Event

    events = open_store(folder).history(name)
    out.print_table([field.name for field in fields(Event)], [*map(astuple, events)], format_)


@click.command()
@_names_argument
@click.option("--publish-anyway", is_flag=True, help="Publish in spite of violations.")
@dry_run_option
@store_option
def publish(names: tuple[str, ...], publish_anyway: bool, dry_run: bool, folder: Path) -> int:
    """Make the latest revision of documents public."""
    store, status = open_store(folder), out.DONE
    review = partial(tell_effects, in_full=dry_run)
    for name in names:
        try:
            info = store.publish(name, anyway=publish_anyway, review=review, dry_run=dry_run)
        except ConflictError as error:
            out.remark(f"{error} (--publish-anyway)")
            status = out.VIOLATIONS
        else:
            out.say(f"{info.name}, revision {info.revision}: {visibility(info)}")
            tell_withheld(info)
    tell_if_dry(dry_run)
    return status


@click.command()
@_names_argument
@dry_run_option
@store_option
def unpublish(names: tuple[str, ...], dry_run: bool, folder: Path) -> None:
    """Take documents out of the public graph, and keep them."""
    from fondsgraph.store.repository import Repository

    store, repository = open_store(folder), Repository(folder)
    for name in names:
        info = store.unpublish(name, review=partial(tell_effects, in_full=dry_run), dry_run=dry_run)
        out.say(f"{info.name}: {visibility(info)}")
        for note in repository.public_copies(info.name):
            if note.values["other"] not in names:
                out.say(f"    note: {note}")
    tell_if_dry(dry_run)


@click.command()
@_names_argument
@dry_run_option
@store_option
def remove(names: tuple[str, ...], dry_run: bool, folder: Path) -> None:
    """Take documents out of the store. Their history stays."""
    store = open_store(folder)
    for name in names:
        info = store.remove(name, review=partial(tell_effects, in_full=dry_run), dry_run=dry_run)
        out.say(f"{info.name}: {visibility(info)}")
    tell_if_dry(dry_run)


@click.command()
@click.argument("record", metavar="RECORD")
@store_option
def why(record: str, folder: Path) -> None:
    """Tell why a record, or a field of it, is not public.

    RECORD is an address, a reference code, a title, an agent's name or a document.
    """
    from fondsgraph.store.accounts.rights import Rights
    from fondsgraph.store.privacy.explanations import explain
    from fondsgraph.store.repository import Repository

    with Repository(folder).catalogue.reading() as db:
        explanations = explain(db, Rights(db), record)
    for each in explanations:
        out.say(f"{each.iri} “{each.title}”: {'not public' if each.causes else 'public'}")
        for sentence in each.sentences():
            out.say(f"    {sentence}")
    if not explanations:
        out.say(f"{record}: every record of it is public")


COMMANDS = (list_, export, history, publish, unpublish, remove, why)
