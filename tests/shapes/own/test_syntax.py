import pytest

import fondsgraph
from tests.support.arhinet import fonds, listing
from tests.support.own_shapes import ENGINES, UNITS, shapes_file

SMALL = listing(fonds("A"))
TITLES = f"{UNITS} sh:path rico:title ;"


def query(text):
    return f'{UNITS} sh:sparql [\nsh:select "{text}" ] .'


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f'{TITLES}\nsh:minCount "1" .', "sh:minCount takes a whole number"),
        (f"{TITLES}\nsh:in 4 .", "sh:in takes a list"),
        (f"{TITLES}\nsh:path rico:name .", "only one sh:path"),
        (f'{UNITS}\nsh:closed "true" .', "true or false"),
        (f"{UNITS}\nsh:or [ sh:in () ] .", "a list of shapes"),
        (f'{UNITS}\nsh:path "rico:title" .', "sh:path takes a property"),
        (f"{UNITS}\nsh:path _:p . _:p sh:inversePath _:p .", "sh:path takes a property"),
        (f"{UNITS}\nsh:node [ sh:path rico:title ] .", "goes under sh:property"),
        ('ex:s\nsh:targetClass "fg:ArhinetUnit" .', "takes an IRI"),
        (f'{TITLES}\nsh:pattern "(" .', "cannot run the pattern"),
        (f'{TITLES}\nsh:pattern "a" ; sh:flags "g" .', "no flag g"),
        (query("SELECT $this { $this "), "not valid SPARQL at its line 1"),
        (query("SELECT $this { $this no:such 1 }"), "the prefix no: is not declared"),
        (query("SELECT ?x { ?x a ?c }"), r"gives \$this"),
        (query("SELECT $this { $this a ?c MINUS { $this a 1 } }"), "no MINUS"),
        (
            query("SELECT $this { SERVICE <urn:elsewhere> { $this a ?c } }"),
            "nothing is ever fetched",
        ),
        (query("SELECT $this { FILTER(ex:function($this)) }"), "function"),
    ],
)
def test_what_cannot_be_run_is_refused_at_its_line(tmp_path, text, cause, engine):
    with pytest.raises(fondsgraph.InputError, match=f"own.ttl:3: .*{cause}"):
        fondsgraph.validate(SMALL, shapes=[shapes_file(tmp_path, text)], engine=engine)


@pytest.mark.parametrize(
    ("pattern", "refusing", "running"),
    [("^(?!A)", *ENGINES), (r"\\p{Cyrillic}", *ENGINES[::-1]), ("[[:digit:]]", *ENGINES[::-1])],
)
def test_a_pattern_for_one_engine_is_refused_by_the_other(tmp_path, pattern, refusing, running):
    files = [shapes_file(tmp_path, f'{TITLES} sh:pattern "{pattern}" .')]
    assert len(fondsgraph.validate(SMALL, shapes=files, engine=running).findings) == 1
    with pytest.raises(fondsgraph.InputError, match=f"the {refusing} engine cannot run"):
        fondsgraph.validate(SMALL, shapes=files, engine=refusing)


def test_a_file_as_notepad_saves_it(tmp_path):
    file = shapes_file(tmp_path, f"{TITLES}\nsh:minLenght 2 .", "rules.txt")
    file.write_bytes(file.read_text().replace("\n", "\r\n").encode("utf-8-sig"))
    assert [f.line for f in fondsgraph.validate(SMALL, shapes=[file]).findings] == [3]
