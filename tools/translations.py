"""Brings the .po files into step with the source: `python -m tools.translations`.

New messages get an empty translation to fill in, and those no longer used are dropped. They come
from five places, which `msgctxt` tells apart:

- pages and notes: `_("...")`, or `N_("...")` for a text that is translated later;
- findings and mends: shapes/messages.toml, under the kind of finding;
- labels of fields, terms and codes, under `label`. Those of the ontology and the code lists are
  optional, and an entry that is added for one is kept;
- the comments of the example queries;
- the instructions of workbooks, which only hr.po has.

Published RDF carries its own language tags, so a rule's `sh:message` is translated in its shapes
file. The names of a workbook's sheets and columns stay in the code, as it is recognised by them.
"""

import io
import tomllib
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from babel.messages.catalog import Catalog, Message
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_file
from babel.messages.pofile import read_po, write_po

from fondsgraph.examples import example_queries
from fondsgraph.model.terms import language_of, plain
from fondsgraph.model.translations import LOCALE_FOLDER, TRANSLATED
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.borrowed_terms import COMMON_TERMS
from fondsgraph.ontology.code_lists import all_code_lists
from fondsgraph.ontology.files import ontology
from fondsgraph.schemas.columns import LABEL_LANGUAGES
from fondsgraph.schemas.formats import all_formats
from fondsgraph.server.portal.labels import LABEL_CONTEXT
from fondsgraph.shapes.messages import messages_by_kind

_ROOT = Path(__file__).parent.parent
# These say why an input of a transfer is unreadable, which a page shows in its reader's language.
_TRANSFER_ERRORS = ("ingest/aris/plan", "ingest/aris/table", "export/aris/folder")
_WORKBOOK_WRITER = _ROOT / "export" / "workbook"
_KEYWORDS = DEFAULT_KEYWORDS | {
    "lazy_gettext": None,
    "lazy_ngettext": (1, 2),
    "lazy_pgettext": DEFAULT_KEYWORDS["pgettext"],
}
_METHODS = {".py": "python", ".html": "jinja2.ext:babel_extract"}
_OPTIONS = {"trimmed": "true", "silent": "false"}


def kept_messages(lang: str) -> Catalog:
    """What a language's .po file holds, which is nothing if there is none."""
    file = LOCALE_FOLDER / f"{lang}.po"
    return read_po(io.BytesIO(file.read_bytes())) if file.exists() else Catalog(lang)


def used_messages(lang: str) -> Catalog:
    """What a language's .po file must hold, in the order of that file."""
    used = [message for message, languages in _marked_messages() if lang in languages]
    for kind, texts in messages_by_kind().items():
        used += [Message(text, context=kind) for text in texts if text]
    used += [Message(text) for example in example_queries() for text in example.comments]
    used += [Message(label, context=LABEL_CONTEXT) for label in _labels(lang)]
    catalog = Catalog()
    for message in sorted(used, key=lambda message: (message.context or "", message)):
        catalog.add(message.id, context=message.context)
    return catalog


def write_messages(catalog: Catalog) -> None:
    """Write a .po file, with a header that holds no date and so changes with no update."""
    out = io.BytesIO()
    write_po(out, catalog, width=0, omit_header=True, ignore_obsolete=True)
    header = (
        '# Model-translated from English.\nmsgid ""\nmsgstr ""\n'
        f'"Language: {catalog.locale}\\n"\n"Plural-Forms: {catalog.plural_forms}\\n"\n'
        '"Content-Type: text/plain; charset=utf-8\\n"\n\n'
    )
    file = LOCALE_FOLDER / f"{catalog.locale}.po"
    file.write_bytes(header.encode() + out.getvalue().rstrip() + b"\n")


@cache
def _marked_messages() -> list[tuple[Message, Sequence[str]]]:
    """Each message that code or a template marks, with the languages that it needs there."""
    instructions = {line for format_ in all_formats() for line in format_.workbook_instructions}
    return [
        (
            Message(text, context=context),
            LABEL_LANGUAGES if text in instructions else _languages(file),
        )
        for file in _sources()
        for _line, text, _comments, context in extract_from_file(
            _METHODS[file.suffix], file, _KEYWORDS, options=_OPTIONS
        )
    ]


def _languages(file: Path) -> Sequence[str]:
    """Workbooks come in a few languages, and the papers of a transfer in that of their format."""
    if _WORKBOOK_WRITER in file.parents:
        return LABEL_LANGUAGES
    layer, *rest = (part.removesuffix(".py") for part in file.relative_to(_ROOT).parts)
    own = [f.language for f in all_formats() if f.table_reader and f.name in rest]
    is_paper = layer in ("ingest", "export") and "/".join((layer, *rest)) not in _TRANSFER_ERRORS
    return own if own and is_paper else TRANSLATED


def _sources() -> Iterator[Path]:
    project = tomllib.loads((_ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    for folder in project["tool"]["setuptools"]["package-dir"].values():
        yield from (file for file in (_ROOT / folder).rglob("*") if file.suffix in _METHODS)


def _labels(lang: str) -> set[str]:
    """The English labels to translate: of borrowed terms, and of fields in other languages.

    Any other label of a field, a term or a code is optional: it stays once it is translated.
    """
    needed = set(COMMON_TERMS.values())
    optional: set[str] = set()
    for format_ in all_formats():
        for group in format_.mapping.groups if format_.mapping else ():
            labels = {field.labels[0] for field in group.fields}
            (optional if format_.language == lang else needed).update(labels)
    for _, predicate, label in (*ontology(), *all_code_lists()):
        if predicate in (v.LABEL, v.PREF_LABEL) and language_of(label) == "en":
            optional.add(plain(label))
    kept = kept_messages(lang)
    return needed | {label for label in optional if kept.get(label, LABEL_CONTEXT)}


if __name__ == "__main__":
    for language in TRANSLATED:
        messages = kept_messages(language)
        messages.update(used_messages(language), no_fuzzy_matching=True)
        write_messages(messages)
