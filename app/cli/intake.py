"""The import command, and how it tells what became of each file."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.options import PATH, encoding_option, lang_option, open_store, store_option
from fondsgraph.model.findings import Severity, count
from fondsgraph.model.text import counted

if TYPE_CHECKING:
    from fondsgraph.store.intake.results import Imported
    from fondsgraph.store.revisions import DocumentInfo

_FINDINGS_SHOWN = 20
_VERBS = {
    "added": "added as",
    "replaced": "replaces",
    "unchanged": "unchanged in",
    "held": "held as",
}


@click.command("import")
@click.argument("paths", nargs=-1, required=True, type=PATH, metavar="PATH...")
@click.option("--private", is_flag=True, help="Keep the documents out of sight until `publish`.")
@click.option("--publish-anyway", is_flag=True, help="Publish in spite of violations.")
@click.option("--replace", metavar="DOCUMENT", help="The document that the one file corrects.")
@click.option("--new", is_flag=True, help="The files correct no stored document.")
@click.option("--dry-run", is_flag=True, help="Tell what would happen, and store nothing.")
@lang_option
@encoding_option
@store_option
def import_(
    paths: tuple[Path, ...],
    private: bool,
    publish_anyway: bool,
    replace: str | None,
    new: bool,
    dry_run: bool,
    lang: str,
    encoding: str | None,
    folder: Path,
) -> int:
    """Store files, folders or zips, and publish those without violations."""
    from fondsgraph.model.parallel import available_cores

    if private and publish_anyway:
        raise click.UsageError("--private and --publish-anyway contradict each other")
    if replace and new:
        raise click.UsageError("--replace and --new contradict each other")
    with out.progress_bar("importing") as progress:
        result = open_store(folder).import_(
            *paths,
            private=private,
            publish_anyway=publish_anyway,
            replace=replace,
            new=new,
            dry_run=dry_run,
            lang=lang,
            encoding=encoding,
            workers=available_cores(),
            progress=progress,
        )
    for imported in result.imported:
        tell(imported)
    for error in result.errors:
        out.complain(str(error))
    if dry_run:
        out.say("This was a dry run: nothing was stored.")
    violated = any(
        each.outcome == "held" or count(each.findings, Severity.VIOLATION)
        for each in result.imported
    )
    return out.FAILED if result.errors else out.VIOLATIONS if violated else out.DONE


def tell(imported: "Imported") -> None:
    """Print what became of one document."""
    from fondsgraph.shapes.reports import finding_as_text

    info = imported.document
    worst_first = sorted(imported.findings, key=lambda f: f.severity is not Severity.VIOLATION)
    click.echo("".join(map(finding_as_text, worst_first[:_FINDINGS_SHOWN])), err=True, nl=False)
    if len(worst_first) > _FINDINGS_SHOWN:
        more = counted(len(worst_first) - _FINDINGS_SHOWN, "more finding")
        out.remark(f"{imported.file}: {more}: `fondsgraph validate` shows all.")
    counts = [counted(info.units, "unit")] + [
        counted(number, severity)
        for severity in (Severity.VIOLATION, Severity.WARNING)
        if (number := count(imported.findings, severity))
    ]
    verb = _VERBS[imported.outcome]
    out.say(
        f"{imported.file}: {verb} {info.name}, revision {info.revision}: "
        f"{', '.join(counts)}; {visibility(info)}"
    )
    units = imported.units
    if imported.outcome == "replaced" or sum(units.values()) > units["added"]:
        out.say(f"    units: {', '.join(f'{number:,} {kind}' for kind, number in units.items())}")
    tell_withheld(info)
    for note in imported.notes:
        out.say(f"    note: {note}")
    out.remark_not_carried(imported.file, imported.not_carried)


def visibility(info: "DocumentInfo") -> str:
    """What the public sees of a document, in words."""
    if info.state == "draft" and info.public != "none":
        return f"kept as a draft, and revision {info.public_revision} stays public{_but(info)}"
    return {
        "published": standing(info),
        "draft": "kept as a draft, not public",
        "private": "private until you run `fondsgraph publish`",
        "removed": "removed; its history stays",
        "held": "not public, and nothing is replaced",
    }[info.state]


def standing(info: "DocumentInfo") -> str:
    """A document's state, which says `published` alone only if no record is withheld."""
    if info.state != "published":
        return info.state
    return "withheld whole" if info.public == "none" else f"published{_but(info)}"


def _but(info: "DocumentInfo") -> str:
    number = info.withheld_records
    return f" in part, {counted(number, 'record')} withheld" if number else ""


def tell_withheld(info: "DocumentInfo") -> None:
    """Print how much of a document is withheld, and why."""
    for reason, number in info.withheld.items():
        out.say(f"    withheld: {number:,} × {reason}")


COMMANDS = (import_,)
