"""Reads the files of a request: those of a multipart form, or the body itself."""

from pathlib import Path
from tempfile import TemporaryDirectory

from flask import abort, request
from flask_babel import gettext as _

from fondsgraph.ingest.sources import FileInput, find_inputs, load, size_of
from fondsgraph.model import limits
from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError
from fondsgraph.server.languages import language


def uploaded() -> tuple[list[Source], list[InputError]]:
    """Each uploaded file or member of a zip, and an error for each that cannot be unpacked.

    Ends with 400 if there is no file, and with 413 if all of them unpacked pass the upload limit.
    """
    sources: list[Source] = []
    errors: list[InputError] = []
    for upload in _uploads():
        room = limits.UPLOAD_BYTES - sum(len(source.data) for source in sources)
        try:
            sources += _unpacked(upload, room) if upload.data.startswith(b"PK") else [upload]
        except InputError as error:
            errors.append(InputError(upload.name, error.translated(language()).cause))
    return sources, errors


def file_in(field: str) -> Source | None:
    """The file in one field of a form, if one was chosen."""
    file = request.files.get(field)
    return Source(file.filename, file.read()) if file and file.filename else None


def _uploads() -> list[Source]:
    if request.mimetype == "multipart/form-data":
        files = (file for _field, file in request.files.items(multi=True))
        uploads = [Source(file.filename, file.read()) for file in files if file.filename]
    else:
        body = request.get_data()
        uploads = [Source(request.args.get("name") or "upload", body)] if body else []
    return uploads or abort(400, _("No file came with the request."))


def _unpacked(upload: Source, room: int) -> list[Source]:
    """Goes through a scratch file, so that a zip is read just as on the command line."""
    with TemporaryDirectory() as folder:
        file = Path(folder, "upload")
        file.write_bytes(upload.data)
        inputs, errors = find_inputs([file])
        if errors:
            raise errors[0]
        if sum(map(size_of, inputs)) > room:
            abort(413)
        return [
            Source(f"{upload.name}/{item.member}", load(item).data)
            if isinstance(item, FileInput) and item.member
            else upload
            for item in inputs
        ]
