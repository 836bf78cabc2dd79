"""The form hints of all formats together. No two formats give one term different hints."""

from fondsgraph.schemas.columns import LEVEL_TERM, NUMBER_TERM
from fondsgraph.schemas.formats import all_formats

_ALL = [format_.form_hints for format_ in all_formats()]

LEVEL, UNIT_NUMBER = LEVEL_TERM, NUMBER_TERM
COUNTED = [term for hints in _ALL for term in hints.counted]
CARRIED_ON = [term for hints in _ALL for term in hints.carried_on]
TOP_ONLY = [term for hints in _ALL for term in hints.top_only]
PROSE = ["rico:scopeAndContent", "rico:note", "rico:history", *(t for h in _ALL for t in h.prose)]
TITLES = ["rico:title", "rico:name", *(term for hints in _ALL for term in hints.titles)]
MARKS = [*(term for hints in _ALL for term in hints.marks), "rico:identifier"]
PLACING = [term for hints in _ALL for term in hints.placing]
CODES = [*(term for hints in _ALL for term in hints.codes), "rico:identifier"]
STARTING_TEXTS = {term: text for hints in _ALL for term, text in hints.starting_texts.items()}
RELEASING = {term: text for hints in _ALL for term, text in hints.releasing.items()}
DERIVED = [term for hints in _ALL for term in hints.derived]
FILES = {term: name for hints in _ALL for term, name in hints.files.items()}
STAMPED = [term for hints in _ALL for term in hints.stamped]
ABOVE = [term for hints in _ALL for term in hints.above]
BELONGING = [term for hints in _ALL for term in hints.belonging]
REFERRED_TO_AS = {group: kind for hints in _ALL for group, kind in hints.referred_to_as.items()}
