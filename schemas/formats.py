"""The registry of formats: each package of `schemas/` has a descriptor, named FORMAT."""

from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from fondsgraph import schemas
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.translations import N_, translate
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.marks import MARKS
from fondsgraph.schemas.privacy import COMMON_REASONS, NEVER_PUBLIC, Reason

_PRIVATE_FIELD = N_("Values of the field %(field)s, which is never public")


@cache
def format_named(name: str) -> Format:
    """The format with this name."""
    found: Format = import_module(f"{schemas.__name__}.{name}").FORMAT
    return found


@cache
def _descriptors() -> tuple[Format, ...]:
    found = [format_named(module.name) for module in iter_modules(schemas.__path__) if module.ispkg]
    return tuple(sorted(found, key=lambda format_: (format_.rank, format_.name)))


@cache
def all_formats() -> tuple[Format, ...]:
    """Every format that is read."""
    return tuple(format_ for format_ in _descriptors() if format_.document_class)


def format_names() -> list[str]:
    """The name of every format that is read."""
    return [format_.name for format_ in all_formats()]


def workbook_formats() -> list[str]:
    """The names of the formats that are read from workbooks and written as workbooks."""
    return [format_.name for format_ in all_formats() if format_.workbook_instructions]


def finding_aid_formats() -> list[Format]:
    """The formats that the units of every format can be written in."""
    return [format_ for format_ in _descriptors() if format_.finding_aid_writer]


def portal_formats() -> list[Format]:
    """Those of the `finding_aid_formats` that hold only what is public, and need an ISIL."""
    return [f for f in _descriptors() if f.finding_aid_writer and f.finding_aid_writer.for_portal]


@cache
def agent_paths() -> tuple[str, ...]:
    """What the paths of agents begin with."""
    return ("agent/", *(path for each in all_formats() for path in each.iri_patterns.agents))


def all_reasons() -> list[Reason]:
    """Every reason for which something is withheld."""
    return [*COMMON_REASONS, *MARKS, *(reason for each in all_formats() for reason in each.reasons)]


def reason_phrase(code: str) -> str:
    """A reason as the command line says it. A file's own words stay as they are."""
    if code.startswith(NEVER_PUBLIC):
        return f"{code.removeprefix(NEVER_PUBLIC)} is never public"
    return next((known.phrase for known in all_reasons() if known.code == code), code)


def reason_label(code: str, lang: str) -> str:
    """What is withheld for a reason, in a language. A file's own words stay as they are."""
    if code.startswith(NEVER_PUBLIC):
        return Note(_PRIVATE_FIELD, {"field": code.removeprefix(NEVER_PUBLIC)}).text(lang)
    return next((translate(each.label, lang) for each in all_reasons() if each.code == code), code)


@cache
def schema_files() -> dict[str, Path]:
    """The XSDs of the formats, by their names without the suffix."""
    return {file.stem: file for file in sorted(Path(__file__).parent.glob("*/*.xsd"))}


def agency_of_holder(path: ResourcePath) -> str | None:
    """The agency code in a holder's path, which may be empty. None if it has no place for one."""
    codes = (each.coded_holders.agency_of(path) for each in all_formats() if each.coded_holders)
    return next((code for code in codes if code is not None), None)


def holder_of_agency(code: str) -> ResourcePath:
    """The path of the holder that has this agency code and no name."""
    return next(each.coded_holders.path_for(code) for each in all_formats() if each.coded_holders)
