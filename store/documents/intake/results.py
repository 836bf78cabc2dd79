"""The options of an import, and its outcome for each document."""

from collections import Counter
from collections.abc import Callable, Mapping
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
from fondsgraph.store.findings.reused_numbers import NumberedAgents

Outcome = Literal["added", "replaced", "unchanged", "held"]
Publishing = Literal["if-valid", "anyway", "draft", "private"]
"""`draft` leaves the public revision as it is, and `private` unpublishes the document."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ImportOptions:
    """How to import.

    `replaces` names the document that the single input corrects. The import is refused if
    `expected_revision` is not that document's latest. If the input is the original of one of its
    revisions, `restores` is that revision's number.

    `new` says that the inputs correct nothing. `only_new` refuses an input that might correct a
    stored document. A `dry_run` is rolled back.

    `identities` maps each record of the input to its path as read in the latest revision, or to
    None if it is new. `same` holds the pairs that a steward chose, as {index of the document in the
    import: {path as read: path in the register}}.

    A sync gives the id of its `provider`, and the `holders` that this is bound to.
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
    provider: int | None = None
    holders: Holders | None = None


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
    """A document as stored, before publication. Documents and revisions are given by id.

    `predecessors` are the revisions that described its records before. Publishing it lifts the
    restrictions stated by the documents in `corrects`. `gone` has the title of each dropped record.
    `copies` are the documents newly found to be its copies or translations. `holders` and
    `mentions` are the institutions, and the agents and places, that its file names. `numbered`
    loads those with a local number, if the file was read.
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
    numbered: Callable[[], NumberedAgents] | None = None
