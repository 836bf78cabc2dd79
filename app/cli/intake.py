"""The import command, and how it tells what became of each file."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from textwrap import shorten
from typing import TYPE_CHECKING, Any

import click

from fondsgraph.cli import output as out
from fondsgraph.cli.options import (
    PATH,
    dry_run_option,
    encoding_option,
    lang_option,
    open_store,
    store_option,
)
from fondsgraph.cli.progress import showing_progress
from fondsgraph.model.findings import Finding, Severity, count
from fondsgraph.model.text import counted

if TYPE_CHECKING:
    from fondsgraph.store.catalogue.revisions import DocumentInfo
    from fondsgraph.store.documents.effects import Effects
    from fondsgraph.store.documents.intake.results import Imported

_DOCUMENTS_NAMED = 5
_RECORDS_NAMED = 20
_FINDINGS_IN_SHORT = 3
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
@dry_run_option
@click.option("-v", "--verbose", is_flag=True, help="Tell of every document, and every finding.")
@lang_option
@encoding_option
@store_option
def import_(paths: tuple[Path, ...], verbose: bool, folder: Path, **options: Any) -> int:
    """Store files, folders or zips, and publish those without violations."""
    from fondsgraph.model.parallel import available_cores

    if options["private"] and options["publish_anyway"]:
        raise click.UsageError("--private and --publish-anyway contradict each other")
    if options["replace"] and options["new"]:
        raise click.UsageError("--replace and --new contradict each other")
    dry_run = options["dry_run"]
    with showing_progress("importing") as progress:
        progress("opening the store", 0, 0)
        store = open_store(folder)
        result = store.import_(*paths, workers=available_cores(), progress=progress, **options)
    tell_effects(result.effects, verbose or dry_run)
    if len(result.imported) > 1:
        _sum_up(result.imported)
    if verbose or dry_run or len(result.imported) <= _DOCUMENTS_NAMED:
        for imported in result.imported:
            _tell(imported, verbose)
        tell_rules(result.imported, always=False)
    else:
        _tell_briefly(result.imported)
    for error in result.errors:
        out.complain(str(error))
    tell_if_dry(dry_run)
    violated = any(
        each.outcome == "held" or count(each.findings, Severity.VIOLATION)
        for each in result.imported
    )
    return out.FAILED if result.errors else out.VIOLATIONS if violated else out.DONE


def tell_if_dry(dry_run: bool) -> None:
    """End the output of a dry run."""
    if dry_run:
        out.say("This was a dry run: nothing was stored.")


def tell_effects(effects: "Effects", in_full: bool) -> None:
    """Name what a change opens, whose drafts it publishes, and what it closes elsewhere."""
    groups = [
        ("This makes public what was closed", effects.opened),
        *(
            (f"This publishes a draft by {each.actor or 'the command line'}", each.records)
            for each in effects.drafts
        ),
        ("This closes what other documents showed", effects.closed),
    ]
    for heading, records in groups:
        if records:
            out.say(f"{heading} ({counted(len(records), 'record')}):")
        named = records if in_full else records[:_RECORDS_NAMED]
        for each in named:
            values = ", ".join(f"“{shorten(value, 80, placeholder='…')}”" for value in each.values)
            out.say(
                f"    “{each.title}” in {each.document}, {each.iri}{values and f': only {values}'}"
            )
        if rest := Counter(each.document for each in records[len(named) :]):
            out.say(f"    and {', '.join(f'{n:,} more in {name}' for name, n in rest.items())}")


def _sum_up(imported: Sequence["Imported"]) -> None:
    outcomes = Counter(each.outcome for each in imported)
    states = Counter(_standing_in_short(each.document) for each in imported)
    findings = [finding for each in imported for finding in each.findings]
    units = counted(sum(each.document.units for each in imported), "unit")
    violations, warnings = (
        counted(count(findings, each), each) for each in (Severity.VIOLATION, Severity.WARNING)
    )
    out.say(f"{counted(len(imported), 'document')} with {units}: {_listed(outcomes)}.")
    out.say(f"They are now: {_listed(states)}.")
    out.say(f"Findings: {violations}, {warnings}.")


def _listed(counts: Counter[Any]) -> str:
    return ", ".join(f"{number:,} {name}" for name, number in counts.most_common())


def _standing_in_short(info: "DocumentInfo") -> str:
    return standing(info).partition(",")[0]


def _tell_briefly(imported: Sequence["Imported"]) -> None:
    """What needs the steward, or was decided or left out for them, is never passed over."""
    for each in imported:
        violations = [f for f in each.findings if f.severity is Severity.VIOLATION]
        if each.outcome in ("replaced", "held") or each.notes or violations:
            _tell_outcome(each)
            tell_findings(each.file, violations, _FINDINGS_IN_SHORT)
    tell_rules(imported, always=True)
    if lacking := sum(bool(each.not_carried) for each in imported):
        out.say(f"Some fields of {counted(lacking, 'document')} stay only in the original files.")
    out.say("With --verbose, this names each document, finding and field.")


def tell_rules(imported: Sequence["Imported"], always: bool) -> None:
    """Count the findings by rule: `always`, or only if there are many."""
    from fondsgraph.shapes.reports import MANY_FINDINGS, rules_as_text

    findings = [finding for each in imported for finding in each.findings]
    if len(findings) > (0 if always else MANY_FINDINGS):
        click.echo(rules_as_text(findings), nl=False)


def _tell(imported: "Imported", verbose: bool) -> None:
    from fondsgraph.shapes.reports import MANY_FINDINGS

    _tell_outcome(imported)
    out.remark_not_carried(imported.file, imported.not_carried)
    most = None
    if not verbose and len(imported.findings) > MANY_FINDINGS:
        most = min(count(imported.findings, Severity.VIOLATION), MANY_FINDINGS)
    tell_findings(imported.file, imported.findings, most)


def tell_findings(file: str, findings: Sequence[Finding], most: int | None) -> None:
    """Print the `most` serious findings of a file, and count the rest."""
    from fondsgraph.shapes.reports import finding_as_text

    worst_first = sorted(findings, key=lambda f: f.severity is not Severity.VIOLATION)
    click.echo("".join(map(finding_as_text, worst_first[:most])), err=True, nl=False)
    if more := len(worst_first) - len(worst_first[:most]):
        rest = counted(more, "more finding" if most else "finding")
        out.remark(f"{file}: {rest}: `fondsgraph validate` shows all.")


def _tell_outcome(imported: "Imported") -> None:
    info = imported.document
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
    if info.is_superseded:
        return "superseded, as later documents have taken over its records"
    return "withheld whole" if info.public == "none" else f"published{_but(info)}"


def _but(info: "DocumentInfo") -> str:
    number = info.withheld_records
    return f" in part, {counted(number, 'record')} withheld" if number else ""


def tell_withheld(info: "DocumentInfo") -> None:
    """Print how much of a document is withheld, and why."""
    from fondsgraph.schemas.formats import reason_phrase

    for reason, number in info.withheld.items():
        out.say(f"    withheld: {number:,} × {reason_phrase(reason)}")


COMMANDS = (import_,)
