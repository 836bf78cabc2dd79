from pathlib import Path

import pytest

import fondsgraph
from tests.support.saved_xml import refusal

ATOM = (Path(__file__).parents[1] / "fixtures/values/atom-table.csv").read_text()
RICO = "https://www.ica.org/standards/RiC/ontology#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RECORD = '<Spis xmlns="http://www.mvcr.cz/nsesss/v3"/>'


@pytest.mark.parametrize(
    ("text", "name", "advice"),
    [
        (ATOM, "AtoM", "EAD"),
        (ATOM.replace(",", ";").upper(), "AtoM", "EAD"),
        ("culture,typeOfEntity,authorizedFormOfName\nen,Person,Ann\n", "AtoM", "EAC"),
        ("Import sheet,,,\nField code,res_uri,ref_id,title\n,,,Minutes\n", "ArchivesSpace", "EAD"),
        (f"<mets><dmdSec><xmlData>{RECORD}</xmlData></dmdSec></mets>", "(SIP)", "Seznam"),
        (RECORD, "(SIP)", "Seznam"),
        (f"<https://a.example/1> a <{RICO}RecordSet> .", "RiC-O", "EAD"),
        (f'{{"@id": "https://a.example/1", "{RICO}title": "Mill"}}', "RiC-O", "EAD"),
        (f'<r:RDF xmlns:r="{RDF}"><Record xmlns="{RICO}"/></r:RDF>', "RiC-O", "EAD"),
    ],
)
def test_a_file_of_another_system_is_refused_by_name(text, name, advice):
    cause = refusal(text).cause
    assert name in cause
    assert advice in cause


def test_a_table_of_ours_may_keep_the_numbers_of_another_system():
    table = b"ImateljId,RazinaId,Signatura,Naziv,legacyId,parentId\n90007,0,1,Mlin,7,\n"
    assert fondsgraph.validate(table).conforms
