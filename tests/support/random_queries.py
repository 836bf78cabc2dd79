"""Seeded untidy graphs, and seeded queries over them that have only one right answer."""

import random

import pyoxigraph

from fondsgraph.model.terms import XSD

PROLOGUE = f"PREFIX : <http://e.example/> PREFIX xsd: <{XSD}> "

NODES = [":a", ":b", ":c", ":d", ":e", ":p"]
PREDICATES = [":p", ":q", ":r", ":n", ":t", ":w"]
INTEGERS = ["0", "1", "2", "-3", "10", "1950"]
NUMBERS = [*INTEGERS, "1.0", "2.50", "-0.5", "0.0", "1234.125", '"02"^^xsd:int', "1.5e0", "2e0"]
NUMBERS += ['"0.25"^^xsd:float']
STRINGS = ['""', '"a"', '"ab"', '"Ab, c"', '"Đakovo 12"', '"12"', '"1.50"', '"x\\"y\\\\z\\n\\t"']
TEXTS = [*STRINGS, '"a"@en', '"ab"@en', '"a"@hr', '"Čč ß"@en-GB', '"a"^^xsd:string', '"𝒜b"']
TEXTS += ['"ΟΔΟΣ. ΣΑΣ İ"', '"1950"', '"1950-02-30"']
DATES = ['"1950"^^xsd:gYear', '"1890"^^xsd:gYear', '"1950-02"^^xsd:gYearMonth']
DATES += [
    '"1950-02-28"^^xsd:date',
    '"1951-01-01"^^xsd:date',
    '"1950-02-28T10:00:00Z"^^xsd:dateTime',
]
ODD = ["true", "false", '"1"^^xsd:boolean', '"0,3"^^xsd:decimal', '"a"^^:type', '"b"^^:type']
ODD += ['"1950-13-01"^^xsd:date']
RARE = ['"P1D"^^xsd:duration', '"NaN"^^xsd:double', '"1950-02-28+01:00"^^xsd:date', '"ﬁ"']
RARE += ['"1950-02-28T10:00:00"^^xsd:dateTime', '"1950-02-28T23:30:05.5-05:00"^^xsd:dateTime']
RARE += ['"10:00:00"^^xsd:time', '"1e30"^^xsd:double', '" 12 "']
NO_GRAPH = "GRAPH ?a { ?a ?b ?c }"
VARIABLES = ["?a", "?b", "?c", "?d"]
FLAGS = ["'x'", "'q'", "'iq'", "'ix'"]
REGEXES = [
    "a",
    "^a",
    "b$",
    "[a-c]+",
    "đ|č",
    "\\\\d+",
    "(a)(b)?",
    "\\\\w\\\\s",
    "^.$",
    "[^a]",
    "x*",
]


def untidy_graph(seed):
    """Cycles, repeats, gaps, blank nodes, and values of the wrong type."""
    rng = random.Random(f"graph {seed}")
    nodes = NODES + ["_:x", "_:y"] * (seed % 2)
    numbers = rng.choice([INTEGERS, NUMBERS[:-3], NUMBERS])
    anything = nodes + numbers + TEXTS + DATES + ODD + RARE * (seed % 5 == 4)
    objects = {":p": nodes, ":q": nodes, ":r": anything, ":n": numbers, ":w": DATES}
    objects[":t"] = rng.choice([STRINGS, TEXTS])
    noise = rng.choice([0, 0, 0.15])
    lines = [
        f"{rng.choice(nodes)} {verb} {rng.choice(anything if rng.random() < noise else terms)} ."
        for verb, terms in objects.items()
        for _ in range(rng.randint(5, 12))
    ]
    quads = pyoxigraph.parse(PROLOGUE + "\n".join(lines), pyoxigraph.RdfFormat.TURTLE)
    return [quad.triple for quad in quads]


class QueryWriter:
    """Writes one query. What the standard leaves open, such as the order of ties, it avoids."""

    def __init__(self, seed):
        self.in_lateral = False
        self.rng = random.Random(f"query {seed}")
        self.fresh = 0
        self.seen = []
        self.is_ordered = False

    def pick(self, *options):
        """One of the options, or what it gives if it is a function."""
        option = self.rng.choice(options)
        return option() if callable(option) else option

    def some(self, write, most, gap=" "):
        return gap.join(write() for _ in range(self.rng.randint(1, most)))

    def query(self):
        form = self.pick(*["SELECT"] * 12, "ASK", "CONSTRUCT", "DESCRIBE")
        if form == "SELECT":
            return PROLOGUE + self.select(2, is_top=True)
        where = self.group(2)
        if form == "CONSTRUCT":
            template = f"{self.used()} :x {self.used()} . ?a {self.used()} {self.constant()}"
            return f"{PROLOGUE} CONSTRUCT {{ {template} }} {where}"
        described = f"{self.used()} {self.pick('', *NODES)}" * (form == "DESCRIBE")
        return f"{PROLOGUE} {form} {described} {where}"

    def select(self, depth, is_top=False):
        outer, self.seen = self.seen, []
        where, rest = self.group(depth), ""
        shown = list(dict.fromkeys(self.used() for _ in range(3)))
        are_blank = [f"COALESCE(isBlank({v}), false)" for v in dict.fromkeys(self.seen)]
        if self.rng.random() < 0.35:
            shown = shown[: self.rng.randint(0, 2)]
            keys = [*shown]
            if self.rng.random() < 0.2:
                keys.append(f"(COALESCE({self.expression(1)}) AS {(key := self.new())})")
                shown.append(key)
            rest = f"GROUP BY {' '.join(keys)}" * bool(keys)
            rest += self.pick("", "", lambda: f" HAVING ({self.aggregate()} > 1)")
            computed = [self.aggregate() for _ in range(self.rng.randint(1, 2))]
        else:
            computed = [self.expression(2) for _ in range(self.pick(0, 0, 1, 2))]
        names = [self.new() for _ in computed]
        columns = shown + [f"({e} AS {name})" for e, name in zip(computed, names, strict=True)]
        self.seen = shown + names
        if self.rng.random() < 0.35:
            rest += self.order()
            self.is_ordered |= is_top
            if not is_top and are_blank:  # blank nodes tie, and LIMIT may keep either
                where = f"{{ {where} FILTER(!({' || '.join(are_blank)})) }}"
        elif not rest and not computed and self.rng.random() < 0.5:
            columns = ["*"]
        self.seen += outer
        return f"SELECT {self.pick('', '', 'DISTINCT')} {' '.join(columns)} {where} {rest}"

    def order(self):
        """A total order: by one key, and then by all that is shown."""
        keys = [self.sortable(), *(f"STR({v}) STR(DATATYPE({v})) LANG({v})" for v in self.seen)]
        keys += [f"isBlank({variable})" for variable in self.seen]
        cut = self.pick("", " LIMIT 3", " LIMIT 4 OFFSET 2", " OFFSET 1", " LIMIT 0", " LIMIT 7")
        return f" ORDER BY {self.pick('ASC', 'DESC')}({keys[0]}) {' '.join(keys[1:])}{cut}"

    def sortable(self):
        """Numbers, or else terms of any other kind: Oxigraph has no one order for both."""
        v = self.used()
        is_time = f"COALESCE(DATATYPE({v}) = xsd:time, false)"  # no order among dates is laid down
        return self.pick(
            f"IF(isNumeric({v}) || isBlank({v}) || {is_time}, :n, {v})", f"({v} + 0e0)"
        )

    def aggregate(self):
        distinct, v = self.pick("", "", "DISTINCT "), self.used()
        return self.pick(
            "COUNT(*)",
            "COUNT(DISTINCT *)",
            f"COUNT({distinct}{v})",
            lambda: f"COUNT({self.expression(1)})",
            lambda: f"{self.pick('SUM', 'AVG')}({distinct}{self.pick(v, self.number(1))})",
            lambda: f"{self.pick('MIN', 'MAX')}({self.sortable()})",
            f"STRLEN(GROUP_CONCAT({distinct}{v}; SEPARATOR='--'))",
            f"LANG(GROUP_CONCAT({v}))",
            f"sameTerm(SAMPLE({v}), SAMPLE({v}))",
        )

    def new(self):
        self.fresh += 1
        return f"?v{self.fresh}"

    def used(self):
        return self.pick(*self.seen[-6:] or VARIABLES)

    def variable(self):
        self.seen.append(self.pick(*VARIABLES, self.used()))
        return self.seen[-1]

    def constant(self):
        return self.pick(*self.pick(NODES, [":none"], NUMBERS, TEXTS, DATES, ODD))

    def group(self, depth):
        parts = [self.pick(self.triple, self.triple, self.triple, self.triple, self.table)]
        parts += [self.element(depth) for _ in range(self.rng.randint(0, 1 + depth))]
        return f"{{ {' '.join(parts[self.rng.random() < 0.05 :])} }}"

    def element(self, depth):
        def bind():
            text = f"BIND({self.expression(2)} AS {(name := self.new())})"
            self.seen.append(name)
            return text

        def inner():
            return self.group(depth - 1)

        flat = [self.triple, self.triple, bind, self.table, lambda: f"FILTER({self.test(2)})"]
        nested = [
            inner,
            *[lambda: f"OPTIONAL {inner()}"] * 3,
            lambda: f"{inner()} UNION {inner()}",
            lambda: f"MINUS {inner()}",
            lambda: f"FILTER {self.pick('', 'NOT')} EXISTS {inner()}",
            lambda: f"FILTER({self.test(0)} || EXISTS {inner()})",
            lambda: f"{{ {self.select(depth - 1)} }}",
            lambda: self.lateral(depth - 1),
            lambda: self.pick(*[lambda: self.correlated(depth - 1)] * 9, f"MINUS {{ {NO_GRAPH} }}"),
        ]
        return self.pick(*flat, *nested * (depth > 0))

    def lateral(self, depth):
        was_in_lateral, self.in_lateral = self.in_lateral, True
        group = self.pick(lambda: self.group(depth), lambda: self.linked(depth))
        self.in_lateral = was_in_lateral
        return f"LATERAL {group}"

    def correlated(self, depth):
        test = f"{self.pick('', 'NOT')} EXISTS {self.linked(depth)}"
        return self.pick(
            f"FILTER {test}",
            f"FILTER {test}",
            lambda: f"OPTIONAL {{ {self.triple()} FILTER {test} }}",
            lambda: f"BIND({test} AS {self.shown(self.new())})",
        )

    def linked(self, depth):
        """A group with an inner part that uses a variable from outside it."""
        outer, other, own = self.used(), self.used(), self.shown(self.new())
        edge = f"{outer} {self.pick(':p', ':q', ':n', ':r', ':p+', '^:q')} {own} ."
        more = self.pick("", lambda: self.element(depth))
        page = f"ORDER BY {self.pick('ASC', 'DESC')}(STR({own})) isBlank({own}) STR({outer})"
        page += f" STR(DATATYPE({own})) LANG({own}) {self.pick('LIMIT 1', 'LIMIT 2', 'OFFSET 1')}"
        no_blank_node = f"FILTER(!isBlank({own}) && !isBlank({outer}))"
        body = self.pick(
            f"{{ {edge} FILTER({own} != {other}) }} {more}",
            f"OPTIONAL {{ {edge} }} {more} FILTER({self.pick('', '!')}BOUND({own}))",
            f"{{ {edge} }} UNION {{ FILTER(isLiteral({other})) }} {more}",
            f"{edge} MINUS {{ {other} :q {self.pick(own, '[]', ':a')} }} {more}",
            f"SELECT {outer} {own} {{ {edge} {no_blank_node} }} {page}",
            f"SELECT {outer} (COUNT(*) AS {self.shown(self.new())}) {{ {edge} }} GROUP BY {outer}",
        )
        return f"{{ {body} }}"

    def shown(self, variable):
        self.seen.append(variable)
        return variable

    def triple(self):
        subject = self.pick(*[self.variable] * 3, "?a", "?a", self.pick(*NODES, ":none", "[]"))
        verb = self.pick(*PREDICATES, *PREDICATES, self.variable, *[lambda: self.path(2)] * 3)
        fresh = [v for v in VARIABLES if v not in self.seen and v != subject]
        object_ = self.pick(*fresh * 3, *[self.variable] * 4, self.constant)
        self.seen += [term for term in (subject, object_) if term[0] == "?"]
        return f"{subject} {verb} {object_} ."

    def path(self, depth):
        def step():
            return self.pick(":p", ":q", ":r", *[lambda: f"({self.path(depth - 1)})"] * depth)

        return self.pick(
            *[lambda: f"{step()}{self.pick('+', '*', '?')}"] * 3,
            lambda: f"{step()}/{step()}",
            lambda: f"{step()}|{step()}",
            lambda: f"^{step()}",
            lambda: self.pick("!:p|:none", "!(:r|:t|:n)|:t", "(!(^:p))+", "!(:r|^:q)"),
        )

    def table(self):
        # Within LATERAL, VALUES may not assign a variable from outside.
        name = (lambda: self.shown(self.new())) if self.in_lateral else self.variable
        names = list(dict.fromkeys(name() for _ in range(self.rng.randint(1, 2))))

        def row():
            return f"({' '.join(self.pick(*NODES, self.constant, 'UNDEF') for _ in names)})"

        return f"VALUES ({' '.join(names)}) {{ {self.some(row, 4)} }}"

    def expression(self, depth):
        if depth <= 0:
            return self.pick(self.used, self.used, self.used, self.constant)

        def inner():
            return self.expression(depth - 1)

        return self.pick(
            *(lambda write=w: write(depth) for w in (self.number, self.text, self.test)),
            inner,
            lambda: f"IF({self.test(depth - 1)}, {inner()}, {inner()})",
            lambda: f"COALESCE({self.some(inner, 3, ', ')})",
            lambda: f"xsd:{self.pick('gYear', 'gYearMonth', 'date')}({inner()})",
            lambda: self.pick(f"DATATYPE({inner()})", f"IRI(STR({self.used()}))"),
            lambda: self.rare(inner),
        )

    def rare(self, inner):
        """Of a function that gives another value each time, only what always holds is asked."""
        part = self.pick("HOURS", "MINUTES", "SECONDS", "TZ", "TIMEZONE")
        cast = self.pick("dateTime", "time", "duration", "dayTimeDuration", "gMonthDay", "gDay")
        datatype = self.pick("xsd:integer", "xsd:decimal", "xsd:gYear", "xsd:string", ":type")
        return self.pick(
            *[lambda: f"{part}({self.pick(inner, *DATES, *RARE)})"] * 2,
            lambda: f"xsd:{cast}({self.pick(inner, *DATES, *RARE)})",
            lambda: f"STRDT({self.text(0)}, {datatype})",
            lambda: f"{self.pick('SHA384', 'SHA512')}({self.text(0)})",
            lambda: f"isBlank(BNODE({self.pick('', repr('a'))}))",
            self.pick("(RAND() < 1)", "isIRI(UUID())", "STRLEN(STRUUID())", "(NOW() = NOW())"),
            lambda: f"REGEX({self.text(0)}, {self.pick(*STRINGS[:-1])}, {self.pick(*FLAGS)})",
            lambda: f"REGEX({self.text(0)}, SUBSTR(STR({self.used()}), 1, 1), 'q')",
        )

    def number(self, depth):
        def inner():
            return self.pick(
                self.used, self.pick(*NUMBERS), *[lambda: self.number(depth - 1)] * depth
            )

        function = self.pick("ABS", "FLOOR", "CEIL", "ROUND", "-", "+")
        cast = self.pick("integer", "integer", "decimal", "double", "float", "boolean")
        return self.pick(
            *[lambda: self.operation(inner(), self.pick(*"+-*"), inner())] * 2,
            lambda: self.operation(inner(), "/", self.pick("2", "3", "2.5", "0", inner)),
            lambda: f"({function}({inner()}))",
            lambda: f"xsd:{cast}({self.expression(depth - 1)})",
            lambda: f"STRLEN({self.text(depth - 1)})",
            lambda: f"{self.pick('YEAR', 'MONTH', 'DAY')}({self.used()})",
        )

    def operation(self, one, operator, other):
        return f"({one} {operator} {other})"

    def text(self, depth):
        if depth <= 0:
            return self.pick(self.used, lambda: f"STR({self.used()})", self.pick(*TEXTS))

        def inner():
            return self.text(depth - 1)

        function = self.pick("LCASE", "UCASE", "ENCODE_FOR_URI", "MD5", "SHA1", "SHA256")
        return self.pick(
            lambda: f"{self.pick('STR', 'LANG', 'xsd:string')}({self.expression(depth - 1)})",
            lambda: f"{function}({inner()})",
            lambda: f"STRLANG({inner()}, {self.pick('LANG(?b)', repr('en'), repr('en-GB'))})",
            lambda: f"CONCAT({self.some(inner, 3, ', ')})",
            lambda: f"{self.pick('STRBEFORE', 'STRAFTER')}({inner()}, {inner()})",
            lambda: (
                f"SUBSTR({inner()}, {self.some(lambda: self.pick(*INTEGERS, self.used), 2, ',')})"
            ),
            lambda: f'REPLACE({inner()}, "{self.pick(*REGEXES)}", "{self.pick("", "-", "[$0]")}")',
        )

    def test(self, depth):
        def term():
            return self.expression(depth - 1)

        def text():
            return self.text(depth - 1)

        kind = self.pick("isIRI", "isBlank", "isLiteral", "isNumeric", "!")
        flat = [
            *[lambda: f"({term()} {self.pick('=', '!=', '<', '>', '<=', '>=')} {term()})"] * 4,
            lambda: f"({kind}({term()}))",
            lambda: f"({self.pick('', '!')}BOUND({self.used()}))",
            lambda: f"sameTerm({term()}, {term()})",
            lambda: f"({term()} {self.pick('', 'NOT')} IN ({self.some(self.constant, 3, ', ')}))",
            lambda: f"{self.pick('CONTAINS', 'STRSTARTS', 'STRENDS')}({text()}, {text()})",
            lambda: f'REGEX({text()}, "{self.pick(*REGEXES)}", "{self.pick("", "i", "s", "m")}")',
            lambda: f'LANGMATCHES(LANG({term()}), "{self.pick("*", "en", "EN-gb", "")}")',
        ]
        nested = [
            lambda: (
                f"({self.test(depth - 1)} {self.pick('&&', '||', '||')} {self.test(depth - 1)})"
            ),
            lambda: f"(!{self.test(depth - 1)})",
        ]
        return self.pick(*flat, *nested * (2 * depth))
