from fondsgraph.model.terms import integer, literal, typed
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import DEFAULT_BASE, Minter
from fondsgraph.store.publication.shared_parts import parts_of, triples_in


def test_joined_texts_give_their_triples_back():
    minter = Minter(DEFAULT_BASE)
    one, other = minter.at("agent/one"), minter.at("agent/other")
    texts = ["a b", "a\nb", '"^^xsd:date', "rico:name", "7", " ", ""]
    values = [*map(literal, texts), *(f"{literal(text)}@hr" for text in texts), v.AGENT, other]
    values += [integer(7), integer(-7), typed("1900", "gYear"), '"a b"^^<e:type>']
    triples = [(one, v.TYPE, v.AGENT), (f"{one[:-1]}#name>", "<e:p>", one)]
    triples += [(subject, v.NAME, value) for subject in (one, other) for value in values]
    parts = parts_of(triples, minter)
    assert [*parts] == ["agent/one", "agent/other"]
    assert triples_in("".join(parts.values())) == triples
