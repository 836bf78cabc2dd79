"""An empty workbook to describe holdings in."""

from fondsgraph.export.workbook import write_template
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.schemas.columns import LABEL_LANGUAGES, TABLE_FORMATS


def template(format: str, *, lang: str = "en") -> bytes:
    """An XLSX workbook for `arhinet` or `hkb`, in `en` or `hr`. Raises FondsgraphError."""
    for given, known in ((format, TABLE_FORMATS), (lang, LABEL_LANGUAGES)):
        if given not in known:
            raise FondsgraphError(f"there is no template for {given!r}. Use {' or '.join(known)}.")
    return write_template(format, lang)
