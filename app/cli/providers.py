"""The commands for providers: `provider` and `sync`."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.intake import tell_effects, tell_findings, tell_if_dry, tell_rules
from fondsgraph.cli.options import (
    dry_run_option,
    encoding_option,
    open_store,
    store_option,
    table_option,
)
from fondsgraph.cli.progress import showing_progress
from fondsgraph.model import limits
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.findings import Finding, Severity
from fondsgraph.model.text import counted

if TYPE_CHECKING:
    from fondsgraph.store.providers.reports import Question, SyncEntry, SyncReport

_NAMED = 20
_FINDINGS_IN_SHORT = 3
_PROMPTS = {
    "remove-absent": "Remove them?",
    "adopt": "Give them to the provider, with their IRIs? If not, both are kept.",
}
_REMEDIES = {
    "remove-absent": "If that is right, sync again with --remove-absent.",
    "adopt": "Sync again with --adopt to give them to the provider, or --no-adopt to keep both.",
}


def _source_options(command: Any) -> Any:
    options = (
        click.option("--prefix", metavar="PREFIX", help="Harvest this format, not the richest."),
        click.option("--set", metavar="SET", help="Harvest only this OAI-PMH set."),
        click.option(
            "--holder",
            "holders",
            multiple=True,
            metavar="HOLDER",
            help="Bind it to this holder, by name or IRI. Repeat it for several.",
        ),
        click.option(
            "--new-holder",
            "new_holders",
            multiple=True,
            metavar="IRI",
            help="Bind it to a holder that no document has yet.",
        ),
        encoding_option,
    )
    for option in reversed(options):
        command = option(command)
    return command


@contextmanager
def _hinting_at_new_holders() -> Iterator[None]:
    from fondsgraph.store.accounts.holder_names import UnknownHolderError

    try:
        yield
    except UnknownHolderError as error:
        raise FondsgraphError(f"{error} Give a new holder's IRI with --new-holder.") from error


@click.group()
def provider() -> None:
    """The folders and OAI-PMH servers that `sync` takes documents from."""


@provider.command("add")
@click.argument("name")
@click.argument("address", metavar="FOLDER-OR-URL")
@_source_options
@store_option
def add(name: str, address: str, folder: Path, **options: Any) -> None:
    """Add a provider. It gets the documents that were imported from its folder."""
    with _hinting_at_new_holders():
        added = open_store(folder).providers.add(name, address, **options)
    out.say(f"Added the provider {added.name}. `fondsgraph sync` fetches its documents.")
    if added.documents:
        out.say(f"It takes over {counted(added.documents, 'document')} that came from it before.")


@provider.command("change")
@click.argument("name")
@click.argument("address", metavar="[FOLDER-OR-URL]", required=False)
@_source_options
@click.option("--all-holders", is_flag=True, help="End its binding to holders.")
@store_option
def change(
    name: str, holders: tuple[str, ...], all_holders: bool, folder: Path, **options: Any
) -> None:
    """Change a provider, which keeps its documents. An empty value clears an option."""
    if all_holders and (holders or options["new_holders"]):
        raise click.UsageError("name some holders, or give --all-holders")
    with _hinting_at_new_holders():
        bound = () if all_holders else holders or None
        changed = open_store(folder).providers.change(name, holders=bound, **options)
    out.say(f"Changed the provider {changed.name}.")


@provider.command("list")
@table_option
@store_option
def list_(format_: str, folder: Path) -> None:
    """Show the providers, each with its last sync."""
    providers, rows = open_store(folder).providers, []
    for each in providers.list():
        last = next(iter(providers.reports(each.name)), None)
        source = each.address, each.prefix, each.set, " ".join(sorted(each.holders or ())) or "all"
        outcome = (last.time, _in_short(last)) if last else (None, None)
        rows.append((each.name, *source, each.documents, *outcome))
    header = "name", "address", "prefix", "set", "holders", "documents", "synced", "result"
    out.print_table(header, rows, format_)


@provider.command("adopt")
@click.argument("name")
@click.argument("documents", nargs=-1, required=True, metavar="DOCUMENT...")
@store_option
def adopt(name: str, documents: tuple[str, ...], folder: Path) -> None:
    """Give stored documents to a provider. They keep their IRIs."""
    doubles = open_store(folder).providers.adopt(name, *documents)
    out.say(f"Gave {counted(len(documents), 'document')} to {name}.")
    for each in doubles:
        out.say(f"Removed its double, {each.name}.")


@provider.command("remove")
@click.argument("name")
@click.option(
    "--keep-documents/--remove-documents",
    default=None,
    help="Keep its documents as the store's own, or remove them too.",
)
@store_option
def remove(name: str, keep_documents: bool | None, folder: Path) -> None:
    """Remove a provider, and keep or remove its documents."""
    providers = open_store(folder).providers
    number = providers.find(name).documents
    if keep_documents is None and number:
        has = f"{name} has {counted(number, 'document')}."
        if not sys.stdin.isatty():
            raise FondsgraphError(
                f"{has} Give --keep-documents to make them the store's own, or --remove-documents."
            )
        choices = click.Choice(["keep", "remove"])
        prompt = f"{has} Keep them as the store's own, or remove them?"
        keep_documents = click.prompt(prompt, type=choices, err=True) == "keep"
    documents = providers.remove(name, keep_documents=bool(keep_documents))
    fate = "Kept as the store's own" if keep_documents else "Removed with it"
    out.say(f"Removed the provider {name}. {fate}: {counted(len(documents), 'document')}.")


@click.command()
@click.argument("name", required=False)
@dry_run_option
@click.option("--publish-anyway", is_flag=True, help="Publish in spite of violations.")
@click.option("--remove-absent", is_flag=True, help="Go on even if over half is absent.")
@click.option(
    "--adopt/--no-adopt",
    default=None,
    help="Give the provider the store's own documents that it delivers, or keep both.",
)
@click.option("--full", is_flag=True, help="Harvest every record, not only what has changed.")
@click.option(
    "--timeout",
    type=click.FloatRange(0, limits.HARVEST_SECONDS, min_open=True),
    default=limits.HARVEST_TIMEOUT_SECONDS,
    show_default=True,
    metavar="SECONDS",
    help="How long a server may take to begin a reply.",
)
@click.option("-v", "--verbose", is_flag=True, help="Name every document, and every finding.")
@store_option
def sync(name: str | None, verbose: bool, folder: Path, **options: Any) -> int:
    """Bring a provider's documents up to date, or those of every provider."""
    from fondsgraph.model.parallel import available_cores

    store, code = open_store(folder), out.DONE
    names = [each.name for each in store.providers.list()] if name is None else [name]
    if not names:
        raise FondsgraphError("the store has no provider. `fondsgraph provider add` adds one.")
    for each in names:
        with ExitStack() as bar:
            progress = bar.enter_context(showing_progress(f"syncing {each}"))

            def ask(name: str, question: "Question", bar: ExitStack = bar) -> bool:
                bar.close()
                out.remark(f"{name}: {question.text}")
                for entry in question.documents[:_NAMED]:
                    out.remark(f"    {_named(entry)}")
                return click.confirm(_PROMPTS[question.kind], default=None, err=True)

            (report,) = store.sync(
                each,
                ask=ask if sys.stdin.isatty() else None,
                workers=available_cores(),
                progress=progress,
                **options,
            )
        _tell(report, verbose or options["dry_run"], verbose)
        code = max(code, _exit_code(report))
    tell_if_dry(options["dry_run"])
    return code


def _exit_code(report: "SyncReport") -> int:
    if report.error or report.unreadable:
        return out.FAILED
    return out.VIOLATIONS if report.needs_steward else out.DONE


def _in_short(report: "SyncReport") -> str:
    if report.error:
        return f"{'stopped' if report.question else 'failed'}: {report.error}"
    counts = {"came": report.came, "changed": report.changed, "went": report.went}
    told = [f"{len(entries):,} {word}" for word, entries in counts.items()]
    told.append(f"{report.unchanged:,} unchanged")
    if report.unreadable:
        told.append(f"{counted(len(report.unreadable), 'file')} not taken")
    return ", ".join(told)


def _named(entry: "SyncEntry") -> str:
    return f"{entry.document} “{entry.title}”{entry.item and f' ({entry.item})'}"


def _tell(report: "SyncReport", in_full: bool, verbose: bool) -> None:
    result = report.imported
    if result:
        tell_effects(result.effects, in_full)
    if report.question:
        out.complain(f"{report.provider}: {_in_short(report)} {_REMEDIES[report.question.kind]}")
        for entry in report.question.documents[: None if in_full else _NAMED]:
            out.remark(f"    {_named(entry)}")
    elif report.error:
        out.complain(f"{report.provider}: {_in_short(report)}")
    else:
        out.say(f"{report.provider}: {_in_short(report)}")
    for note in report.notes:
        out.say(f"    note: {note}")
    fresh = {each.document for each in (*report.came, *report.changed)}
    _tell_entries("adopted", report.adopted, in_full)
    _tell_entries("came", report.came, in_full)
    _tell_entries("changed", report.changed, in_full)
    _tell_entries("went", report.went, in_full=True)
    _tell_entries("stays, as an unreadable file may stand for it", report.spared, in_full)
    _tell_entries("passed over", report.passed_over, in_full)
    _tell_entries("still a draft", [e for e in report.drafts if e.document not in fresh], in_full)
    for each in result.imported if result else ():
        found = [f for f in each.findings if verbose or _is_always_told(f)]
        tell_findings(each.file, found, None if verbose else _FINDINGS_IN_SHORT)
    if result:
        tell_rules(result.imported, always=True)
    for error in report.unreadable:
        out.complain(str(error))
    findings = (f for each in (result.imported if result else ()) for f in each.findings)
    if any(map(_is_of_encoding, findings)) or any(
        "--encoding" in e.cause for e in report.unreadable
    ):
        out.remark(
            f"For a sync, give --encoding to `fondsgraph provider change {report.provider}`."
        )


def _is_of_encoding(finding: Finding) -> bool:
    return finding.rule.endswith(("detected-encoding", "declared-encoding"))


def _is_always_told(finding: Finding) -> bool:
    return finding.severity is Severity.VIOLATION or _is_of_encoding(finding)


def _tell_entries(verb: str, entries: Sequence["SyncEntry"], in_full: bool) -> None:
    """What needs the steward is never left out."""
    untold = 0
    for at, entry in enumerate(entries):
        if at >= _NAMED and not (in_full or entry.notes or (entry.units and entry.violations)):
            untold += 1
            continue
        facts = [f"{n:,} {kind}" for kind, n in entry.units.items() if n and verb == "changed"]
        facts = [f"units: {', '.join(facts)}"] if facts else []
        if entry.violations and entry.state != "removed":
            facts.append(counted(entry.violations, "violation"))
        if entry.units and entry.state != "published":
            facts.append("kept as a draft" if entry.state == "draft" else entry.state)
        out.say("; ".join([f"    {verb}: {_named(entry)}", *facts]))
        for note in entry.notes:
            out.say(f"        note: {note}")
    if untold:
        out.say(f"    {verb}: {untold:,} more, which --verbose names")


COMMANDS = (provider, sync)
