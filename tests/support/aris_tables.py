"""Makes ARIS tables, and reads back what a transfer wrote."""

import csv
import io

import lxml.html

from fondsgraph.api.aris import transfer_aris

HEADER = [
    "Tehnična enota",
    "Leto odprtja",
    "Leto zaprtja",
    "Naslov popisne enote",
    "Vsebina popisne enote",
    "Nivo popisne enote",
    "Številka fonda",
    "Naziv serije",
]
SUBSERIES, FILE, ITEM = "podserija", "združeni dokumenti", "dokument"


def row(title, level="serija", series="", *, years=(1960, 1965), box=1, fonds="0001", content=""):
    return [box, *years, title, content, level, fonds, series]


def delimited(rows, delimiter=",", encoding="utf-8"):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(rows)
    return out.getvalue().encode(encoding)


def table(*rows, more_columns=()):
    return delimited([[*HEADER, *more_columns], *rows])


def transfer(folder, *rows, plan=None, creator=None, more_columns=(), **options):
    """Transfer rows into folder/out, under a plan that is given as text."""
    plan_file = None
    if plan is not None:
        plan_file = folder / "decisions.toml"
        plan_file.write_text(plan, encoding="utf-8")
    data = table(*rows, more_columns=more_columns)
    return transfer_aris(data, folder / "out", plan=plan_file, creator_genitive=creator, **options)


def written_tables(folder, name="tables"):
    """The cells below the header of each import table, by file name."""
    return {
        file.name: [line.split("\t") for line in file.read_bytes().decode("utf-16").split("\r\n")][
            1:-1
        ]
        for file in sorted((folder / "out" / name).iterdir())
    }


def written_units(folder):
    return {cells[0]: cells for rows in written_tables(folder).values() for cells in rows}


def titles(folder):
    """Each title by its signature, without the archive and the fonds."""
    return {signature.split("/", 2)[2]: c[1] for signature, c in written_units(folder).items()}


def first_words(folder):
    return {signature: title.split()[0] for signature, title in titles(folder).items()}


def review_section(folder, heading):
    """The rows of one section of the review report."""
    page = lxml.html.fromstring((folder / "out" / "review.html").read_text(encoding="utf-8"))
    (section,) = page.xpath("//details[starts-with(summary/h2, $heading)]", heading=heading)
    return [[cell.text_content() for cell in line] for line in section.xpath(".//tr[td]")]


def contents_of(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}
