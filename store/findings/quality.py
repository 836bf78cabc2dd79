"""Counts the findings of a whole store, by rule and by document."""

import json
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache

from fondsgraph.model.findings import Finding, Severity
from fondsgraph.shapes.validator import CheckOptions
from fondsgraph.store.accounts.rights import Rights
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.revisions import DocumentInfo
from fondsgraph.store.findings import validation

Rule = tuple[Severity, str]

_COUNTS = """
    SELECT id, severity, rule, count, examples
    FROM documents JOIN finding_counts ON revision = current_revision
"""


@dataclass(frozen=True, slots=True)
class DocumentQuality:
    """The findings of a document's latest revision, counted by severity and rule."""

    id: int
    info: DocumentInfo
    counts: Counter[Rule]

    def count(self, severity: Severity, rule: str | None = None) -> int:
        """How many findings of this severity it has, under one rule or all."""
        return sum(n for (s, r), n in self.counts.items() if s == severity and rule in (None, r))


@dataclass(frozen=True, slots=True)
class RuleQuality:
    """How often a rule is broken, with an example finding and the document that it is from."""

    findings: int
    documents: int
    example: Finding
    example_from: DocumentInfo


@dataclass(frozen=True, slots=True)
class Quality:
    """The rules that are broken and the documents with findings, the worst first."""

    rules: list[RuleQuality]
    documents: list[DocumentQuality]
    checked: int


def quality_of(
    db: Database, rights: Rights, lang: str = "en", provider: int | None = None
) -> Quality:
    """The overview of the latest revisions, drafts too, with its messages in a language.

    With the id of a `provider`, it covers only that one's documents.
    """
    latest = {
        document: revision
        for document, revision, _ in validation.latest_revisions(db)
        if rights.owns(document)
        and (provider is None or revisions.provider_of(db, document) == provider)
    }
    counts: dict[int, Counter[Rule]] = {}
    examples: dict[tuple[int, Rule], str] = {}
    for document, severity, rule, number, messages in db.execute(_COUNTS):
        if document in latest:
            counts.setdefault(document, Counter())[Severity(severity), rule] = number
            examples[document, (Severity(severity), rule)] = messages
    # What other documents make of one is not stored.
    spanning = validation.cross_document_findings(db, latest, CheckOptions())

    @cache
    def in_english(document: int) -> list[Finding]:
        own = revisions.stored_findings(db, latest[document])
        return validation.merged(own, spanning.get(document, []))

    @cache
    def translated(document: int) -> list[Finding]:
        return validation.findings_by_document(db, CheckOptions(lang), document)[document]

    def example_of(document: int, rule: Rule) -> Finding:
        first = next(each for each in in_english(document) if _rule_of(each) == rule)
        if message := json.loads(examples.get((document, rule), "{}")).get(lang):
            return replace(first, message=message)
        # This release may not reproduce a stored finding, so fall back on the English one.
        others = translated(document) if lang != "en" else []
        return next((each for each in others if _rule_of(each) == rule), first)

    counts |= {document: Counter(map(_rule_of, in_english(document))) for document in spanning}
    documents = [
        DocumentQuality(document, revisions.document_info(db, document), counts[document])
        for document in latest
        if counts.get(document)
    ]
    breaking: dict[Rule, list[DocumentQuality]] = {}
    for each in documents:
        for key in each.counts:
            breaking.setdefault(key, []).append(each)
    rules = []
    for key, its_documents in breaking.items():
        # An example may quote a value, and may have to be translated by validating again.
        sample = min(its_documents, key=lambda d: (not is_all_public(d.info), d.info.units))
        total = sum(each.counts[key] for each in its_documents)
        example = example_of(sample.id, key)
        rules.append(RuleQuality(total, len(its_documents), example, sample.info))
    rules.sort(key=lambda rule: ([*Severity].index(rule.example.severity), -rule.findings))
    documents.sort(key=lambda each: [-each.count(severity) for severity in Severity])
    return Quality(rules, documents, len(latest))


def _rule_of(finding: Finding) -> Rule:
    return finding.severity, finding.rule


def is_all_public(info: DocumentInfo, revision: int | None = None) -> bool:
    """Whether the public sees all of a revision, by default the latest."""
    return (revision or info.revision) == info.public_revision and not info.withheld
