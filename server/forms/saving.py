"""Stores what a form has made, through the same import as any file."""

from flask import flash
from flask_babel import gettext as _

from fondsgraph.export.xml_writer import write_xml
from fondsgraph.model.document import Source
from fondsgraph.model.errors import ConflictError
from fondsgraph.ontology.iris import segment
from fondsgraph.server.context import site
from fondsgraph.server.forms.judging import built
from fondsgraph.server.forms.stored import Content, mapping_of
from fondsgraph.server.workbench.access import actor
from fondsgraph.store.intake.importer import ImportOptions
from fondsgraph.store.revisions import DocumentInfo, file_name


def save(content: Content, over: DocumentInfo | None, publish: bool = False) -> DocumentInfo:
    """Store a new document, or the revision after `over`. Raises FondsgraphError."""
    if over and over.state == "removed":
        raise ConflictError(_("Someone has removed this document. Restore it, then save again."))
    root = built(content).root
    key = mapping_of(content.format.name).document_key(root)
    file = file_name(over.file) if over else ""
    if not file.lower().endswith(".xml"):
        file = f"{content.format.name}-{segment(key)}.xml"
    options = ImportOptions(
        publishing="if-valid" if publish else "draft",
        replaces=over.name if over else None,
        expected_revision=over.revision if over else None,
        only_new=over is None,
        actor=actor(),
    )
    try:
        result = site().repository.import_inputs([Source(file, write_xml(root))], options)
    except ConflictError as error:
        raise ConflictError(
            _("Someone else saved this document at the same moment. Save again.")
            if over
            else _("Another document has these identifiers. Change them, or edit it.")
        ) from error
    if result.errors:
        raise result.errors[0]
    if result.imported[0].notes and not over:
        flash(_("Another document has the same identifiers. Both are kept."), "warning")
    return result.imported[0].document


def conclude(info: DocumentInfo, changed: bool, publish: bool) -> None:
    """Publish, if that is asked for and no import has done it, and tell the user the outcome."""
    if publish and info.state != "published":
        try:
            site().repository.publish(info.name, actor=actor())
        except ConflictError:
            flash(_("Saved, but not published: the document has violations."), "warning")
            return
    if publish:
        flash(_("Saved and published."), "success")
    elif changed:
        flash(_("Saved as a draft."), "success")
    else:
        flash(_("Nothing was changed."), "info")
