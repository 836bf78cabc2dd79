"""Seeded graphs and queries with no type errors, as an outside store must answer them."""

import random

import pyoxigraph

from tests.support.random_queries import INTEGERS, NODES, PROLOGUE, QueryWriter

TITLES = ['"a"', '"Ab, c"', '"Đakovo 12"', '"Київ"', '"spisi đakovo"', '"12"']
OBJECTS = {":p": NODES, ":q": NODES, ":n": INTEGERS, ":t": TITLES}


def tidy_graph(seed):
    rng = random.Random(f"graph {seed}")
    lines = [
        f"{rng.choice(NODES)} {verb} {rng.choice(terms)} ."
        for verb, terms in OBJECTS.items()
        for _ in range(9)
    ]
    quads = pyoxigraph.parse(PROLOGUE + "\n".join(lines), pyoxigraph.RdfFormat.TURTLE)
    return [quad.triple for quad in quads]


class TidyQueryWriter(QueryWriter):
    """?a and ?b are resources, ?n is a number, ?t a title, and ?x may be unbound."""

    def query(self):
        link = self.pick(":p", ":q", "^:p", ":p/:q")
        parts = [f"?a {link} ?b .", f"{self.node()} :n ?n .", f"{self.node()} :t ?t ."]
        parts += [self.addition() for _ in range(self.rng.randint(1, 2))]
        where = f"{{ {' '.join(parts)} }}"
        if self.rng.random() < 0.4:
            key = self.pick("?a", "?t", "?n")
            total = self.pick("COUNT(*)", "COUNT(DISTINCT ?b)", "SUM(?n)", "MIN(?n)", "COUNT(?x)")
            return f"{PROLOGUE} SELECT {key} ({total} AS ?v) {where} GROUP BY {key}"
        value = self.pick("?n * 2 - 1", "?n / 4", "?n > 1", "STRLEN(?t)", "UCASE(?t)", "BOUND(?x)")
        self.is_ordered = self.rng.random() < 0.5
        order = (
            f"ORDER BY DESC(?n) ?a ?v {self.pick('', 'LIMIT 3', 'LIMIT 3 OFFSET 1', 'OFFSET 2')}"
        )
        shown = "" if self.is_ordered else "?t ?x"
        select = f"SELECT {self.pick('', 'DISTINCT')} ?a ?n {shown} ({value} AS ?v)"
        return f"{PROLOGUE} {select} {where} {order * self.is_ordered}"

    def node(self):
        return self.pick("?a", "?b")

    def addition(self):
        edge = f"{self.node()} {self.pick(':p', ':q')}"
        title = self.pick(*TITLES) + self.pick("", "^^xsd:string")
        text = self.pick("?t", "STR(?t)", "LCASE(?t)", 'CONCAT(?t, "č")')
        word = self.pick('"Đakovo"', '"a"', '"їв"', '"č"')
        return self.pick(
            f"OPTIONAL {{ {edge} {self.new()} }}",
            f"OPTIONAL {{ {edge} ?x }}" if self.fresh == 1 else "",
            f"{{ {edge} :a }} UNION {{ {self.node()} :t {title} }}",
            f"MINUS {{ {edge} {self.pick(*NODES)} }}",
            f"FILTER {self.pick('', 'NOT')} EXISTS {{ {edge} {self.new()} }}",
            f"VALUES {self.node()} {{ :a :b :d }}",
            f"FILTER (?n {self.pick('<', '>=', '=', '!=')} {self.pick(*INTEGERS)})",
            f"FILTER ({text} {self.pick('=', '!=')} {title} || {text} IN ({title}, {word}))",
            f"FILTER {self.pick('CONTAINS', 'STRSTARTS', 'STRENDS')}({text}, {word})",
            f"""FILTER REGEX({text}, {word}{self.pick("", ', "i"')})""",
        )
