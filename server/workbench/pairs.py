"""The page on which a steward says that a gone record and an added one are the same."""

import re
from dataclasses import replace
from difflib import get_close_matches

from flask import abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from fondsgraph.model.search_text import fold
from fondsgraph.model.terms import ResourcePath
from fondsgraph.server.context import site
from fondsgraph.server.portal.links import Paging, whole_number
from fondsgraph.server.workbench import differences
from fondsgraph.server.workbench.imports import options_for, pending_uploads, waiting_upload
from fondsgraph.store.documents.uploads import Pair
from fondsgraph.store.preview import Unmatched, preview_import, unmatched_in

_RECORDS_A_PAGE = 20
_SUGGESTIONS = 3
_NUMBER = re.compile(r"\[(\d{1,9})\]\s*$")


def pairs(key: str) -> ResponseReturnValue:
    """List the gone records of one document of an upload. A POST keeps the choices."""
    pending, part = waiting_upload(key), (whole_number("document", 1, 10**9) or 1) - 1
    options = options_for(pending)
    shown = preview_import(site().repository, pending.sources, options, slice(part, part + 1)).shown
    foreseen = shown[0] if shown else abort(404)
    with site().repository.catalogue.reading() as db:
        # This logs the revisions whose titles the page shows.
        differences.difference(db, foreseen.info.name, foreseen.comparison, slice(0), "preview")
        gone, added = unmatched_in(db, foreseen)
    said = [each for each in pending.pairs if each.part == part]
    if request.method == "POST":
        kept = [each for each in said if each.read not in request.form.getlist("undo")]
        others = [each for each in pending.pairs if each.part != part]
        pairs = [*others, *kept, *_chosen(part, gone, added)]
        pending_uploads().put_pairs(key, pairs)
        return redirect(request.script_root + request.full_path, 303)
    words = fold(request.args.get("find", "")).split()
    found = [each for each in gone if all(word in fold(each.name) for word in words)]
    paging = Paging.asked(_RECORDS_A_PAGE)
    last = max(paging.count(len(found)), 1)
    paging = replace(paging, number=min(paging.number, last))
    choices = {_choice(each): each for each in added}
    rows = [
        (each, get_close_matches(each.name, choices, _SUGGESTIONS, 0.4))
        for each in found[paging.rows]
    ]
    carried = {name: request.args.get(name) for name in ("replaces", "new", "publishing")}
    return render_template(
        "workbench/pairs.html",
        info=foreseen.info,
        rows=rows,
        choices=choices,
        said=said,
        counts=(len(gone), len(added), len(found)),
        paging=paging,
        back=url_for("workbench.preview", key=key, **carried),  # type: ignore[arg-type]
    )


def _choice(record: Unmatched) -> str:
    """The place in the file tells namesakes apart."""
    return f"{record.name} [{record.number}]"


def _chosen(part: int, gone: list[Unmatched], added: list[Unmatched]) -> list[Pair]:
    free = {each.number: each for each in added}
    chosen: list[Pair] = []
    for old in gone:
        typed = [*filter(str.strip, request.form.getlist(old.path))]
        if not typed:
            continue
        number = _NUMBER.search(typed[-1])
        if new := free.pop(int(number[1]), None) if number else None:
            chosen.append(Pair(part, ResourcePath(new.path), old.path, new.name, old.name))
        else:
            problem = _(
                "“%(name)s” was not paired. Choose an added record from the list, and each once.",
                name=old.name[:100],
            )
            flash(problem, "error")
    return chosen
