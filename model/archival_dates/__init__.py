"""Reads a date as archivists write it: whole, or it says that it did not."""

from fondsgraph.model.archival_dates.kinds import Kind
from fondsgraph.model.archival_dates.reader import Reading, read_dates
from fondsgraph.model.archival_dates.spells import Bound, Spell

__all__ = ["Bound", "Kind", "Reading", "Spell", "read_dates"]
