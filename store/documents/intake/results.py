"""What an import is asked to do, and what it tells of each document."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Finding
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import ResourcePath
from fondsgraph.store.agents.holders import Holders
from fondsgraph.store.agents.mentions import Mentions
from fondsgraph.store.catalogue.revisions import DocumentInfo
from fondsgraph.store.documents.effects import Effects

Outcome = Literal["added", "replaced", "unchanged", "held"]
Publishing = Literal["if-valid", "anyway", "draft", "private"]
"""`draft` leaves what is public as it is, and `private` takes the document out of sight."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ImportOptions:
    """How to import.

    `replaces` names the document that the one input corrects, and `new` says that the inputs
    correct none. If `expected_revision` is no longer that document's latest, the import is refused.
    With `only_new`, an input that would or might correct a stored document is refused. A `dry_run`
    is rolled back. `restores` is the number of the revision of that document whose original the
    input is. `identities` gives for each record of the input its path in the latest revision as
    that was read, or None if it is new. `same` is a steward's word on some records: for a document
    of the import, by its index, the path in the register of each that is read under another.
    """

    publishing: Publishing = "if-valid"
    encoding: str | None = None
    lang: str = "en"
    replaces: str | None = None
    new: bool = False
    expected_revision: int | None = None
    restores: int | None = None
    identities: Mapping[ResourcePath, ResourcePath | None] | None = None
    same: Mapping[int, Mapping[ResourcePath, ResourcePath]] = field(default_factory=dict)
    only_new: bool = False
    actor: str | None = None
    dry_run: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Imported:
    """What became of one document. `notes` tell of any decision that the store had to take.

    `units` counts its records that are `added`, `changed`, `moved` and `gone`. A `held` document
    changes none, and `document.held` says why.
    """

    file: str
    outcome: Outcome
    document: DocumentInfo
    findings: tuple[Finding, ...]
    not_carried: dict[str, int]
    notes: tuple[str, ...]
    units: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class ImportResult:
    """What became of each document, the inputs that could not be read, and the `effects`."""

    imported: tuple[Imported, ...]
    errors: tuple[InputError, ...]
    effects: Effects = field(default_factory=Effects)


@dataclass(slots=True)
class Stored:
    """A document as stored, before it is known what is public. All numbers are ids.

    `predecessors` are the revisions that described its records before. Publishing it lifts what
    the documents in `corrects` stated. `gone` has the title of each record that it drops, and
    `holders` are those that its file names. `copies` are the documents that it is the first time
    found to be a copy or a translation of.
    `mentions` are the agents and places that its file names.
    """

    file: str
    outcome: Outcome
    document: int
    revision: int
    findings: list[Finding]
    not_carried: Counter[str]
    notes: list[Note] = field(default_factory=list)
    units: dict[str, int] = field(
        default_factory=lambda: dict.fromkeys(("added", "changed", "moved", "gone"), 0)
    )
    predecessors: list[int] = field(default_factory=list)
    corrects: set[int] = field(default_factory=set)
    gone: dict[ResourcePath, str] = field(default_factory=dict)
    holders: Holders = frozenset()
    copies: set[int] = field(default_factory=set)
    mentions: Mentions = field(default_factory=dict)
