"""What is wrong with a typed value, wherever it stands."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fondsgraph.model.findings import Fault, Place, Severity


@dataclass(frozen=True, slots=True)
class Complaint:
    """A fault that has no place yet."""

    kind: str
    details: Mapping[str, str] = field(default_factory=dict)
    severity: Severity = Severity.VIOLATION

    @property
    def is_violation(self) -> bool:
        """Whether the value cannot be trusted."""
        return self.severity is Severity.VIOLATION

    def at(self, place: Place, name: str, value: str | None) -> Fault:
        """The fault of one cell or control."""
        return Fault(self.kind, place, name, None, value, self.details, self.severity)
