"""An engine finds the same in an excerpt as in the whole graph."""

import pytest

from fondsgraph.examples import DATA
from fondsgraph.ingest.reader import ReadOptions, read
from fondsgraph.model.document import Source
from fondsgraph.ontology.turtle import HEADER, turtle_body
from fondsgraph.shapes.excerpts import terms_seen, turtle_with
from fondsgraph.shapes.library import document_files
from fondsgraph.shapes.validator import CheckOptions, run_shapes

DATES = ["1950", "1890s", "circa 1899", "1895-1905", "1905", "18??"]
UNITS = "".join(
    f'<c><did><unitdate>{date}</unitdate><container type="box">1</container></did></c>'
    for date in DATES
)
FAULTY = f"""<ead><eadheader><eadid>mill</eadid></eadheader><archdesc>
    <did><unittitle>Mill</unittitle><unitdate>1900-1910</unitdate></did>
    <dsc>{UNITS}</dsc></archdesc></ead>""".encode()


@pytest.mark.parametrize(
    ("data", "least"),
    [(FAULTY, 4), ((DATA / "eac-ferry-company.xml").read_bytes(), 0)],
    ids=["ead", "eac"],
)
def test_an_excerpt_gives_the_results_of_the_whole(data, least):
    (document,) = read(Source("file.xml", data), ReadOptions())
    excerpt = "".join(turtle_with(terms_seen(document.format), document.graph))
    of_excerpt, of_whole = (
        set(run_shapes(document_files(document.format), HEADER + turtle, CheckOptions()))
        for turtle in (excerpt, turtle_body(document.graph))
    )
    assert of_excerpt == of_whole and len(of_whole) >= least
    assert "containerNumber" not in excerpt
