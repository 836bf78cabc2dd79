"""Counts the findings of a whole store, by rule and by document."""

from collections import Counter
from dataclasses import dataclass

from fondsgraph.model.findings import Finding, Severity
from fondsgraph.shapes.validator import CheckOptions
from fondsgraph.store.accounts.rights import Rights
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.revisions import DocumentInfo
from fondsgraph.store.findings import validation


@dataclass(frozen=True, slots=True)
class DocumentQuality:
    """The findings of a document's latest revision, counted by severity and rule."""

    id: int
    info: DocumentInfo
    counts: Counter[tuple[Severity, str]]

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


def quality_of(db: Database, rights: Rights, lang: str = "en") -> Quality:
    """The overview of the latest revisions, drafts too, with its examples in a language."""
    everything = validation.findings_by_document(db, CheckOptions())
    found = {lang: {}, "en": {key: each for key, each in everything.items() if rights.owns(key)}}
    documents = [
        DocumentQuality(
            document,
            revisions.document_info(db, document),
            Counter((finding.severity, finding.rule) for finding in findings),
        )
        for document, findings in found["en"].items()
        if findings
    ]
    breaking: dict[tuple[Severity, str], list[DocumentQuality]] = {}
    for each in documents:
        for key in each.counts:
            breaking.setdefault(key, []).append(each)
    rules = []
    for key, its_documents in breaking.items():
        # Translating a finding means validating its document again, so prefer a small public
        # document.
        sample = min(its_documents, key=lambda d: (not is_all_public(d.info), d.info.units))
        if sample.id not in found[lang]:
            found[lang] |= validation.findings_by_document(db, CheckOptions(lang), sample.id)
        # This release may not reproduce a stored finding, so fall back on the English one.
        findings = found[lang][sample.id] + found["en"][sample.id]
        example = next(f for f in findings if (f.severity, f.rule) == key)
        total = sum(each.counts[key] for each in its_documents)
        rules.append(RuleQuality(total, len(its_documents), example, sample.info))
    rules.sort(key=lambda rule: ([*Severity].index(rule.example.severity), -rule.findings))
    documents.sort(key=lambda each: [-each.count(severity) for severity in Severity])
    return Quality(rules, documents, len(found["en"]))


def is_all_public(info: DocumentInfo, revision: int | None = None) -> bool:
    """Whether the public sees all of a revision, by default the latest."""
    return (revision or info.revision) == info.public_revision and not info.withheld
