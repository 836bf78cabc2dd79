"""The list of documents, and the page of one."""

from flask import Blueprint, render_template

blueprint = Blueprint(
    "steward",
    __name__,
    url_prefix="/workbench",
    template_folder="templates",
    static_folder="static",
)


@blueprint.get("/")
def workbench() -> str:
    return render_template("base.html")


@blueprint.get("/document/<path:name>")
def document(name: str) -> str:
    return render_template("base.html")
