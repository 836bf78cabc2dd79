"""Changes an ARIS plan at random, and checks that each title stays on its unit."""

import json
import random
import tomllib

import lxml.html

from tests.support.aris_tables import FILE, ITEM, SUBSERIES, row

SERIES = ["Dopisi", "Kronike", "Uprava", "Stavba", "Zapisniki", "Računi"]
ROWS = [
    row("Dopisi"),
    row("Kronike", box=2),
    row("Dopisi", box=2, years=(1970, 1971)),
    row("Pisma", FILE, "Uprava", box=3),
    row("Vabilo", ITEM, "Uprava", box=3),
    row("Pogodbe", FILE, "Uprava", box=4),
    row("Vabilo", ITEM, "Uprava", box=4),
    row("Pisma", FILE, "Stavba", box=5),
    row("Načrti", FILE, "Stavba", box=5),
    row("Zapisniki", box=6),
    row("Zbor", SUBSERIES, box=6),
    row("Seje", FILE, box=6),
    row("Računi", box=7),
]
# No row is these series, so they are known by the rows that name them.
NAMED_BY = {"Uprava": {5, 6, 7, 8}, "Stavba": {9, 10}}


def units_in(page):
    """The signature, own rows, title in ARIS and title of each unit in a review."""
    lines = page.xpath("//details[starts-with(summary/h2, 'Titles before')]//tr[td]")
    cells = ([cell.text_content() for cell in line] for line in lines)
    return [(c[0], {int(n) for n in c[2].split(", ") if n}, c[3], c[4]) for c in cells][1:]


def random_rule(chance):
    title = chance.choice([*SERIES, "Novo", "Razno"])
    conditions = chance.choice(
        [
            {"from_series": chance.sample(SERIES, chance.randint(1, 3))},
            {"from_series": chance.sample(SERIES, 2)},
            {"titles": [chance.choice(["Pisma", "Vabilo", "Dopisi", "Seje", "Zbor"])]},
            {"boxes": [chance.randint(1, 7)]},
        ]
    )
    outcome = chance.choice([{}, {}, {}, {"subseries": "Del"}, {"level": FILE}])
    return {"title": title} | conditions | outcome


def plan_of(rules, titles):
    lines = ["[fonds.0001.titles]", *(f'"{key}" = "{title}"' for key, title in titles.items())]
    for rule in rules:
        lines += ["[[fonds.0001.series]]", *(f"{k} = {json.dumps(v)}" for k, v in rule.items())]
    return "\n".join(lines)


def check_random_edits(seed, first_page, apply, steps=14):
    """`apply(plan, afresh)` gives the review's HTML, and the plan as it then stands."""
    chance, page = random.Random(seed), lxml.html.fromstring(first_page)
    rules, titles, meant, first = [], {}, {}, units_in(page)
    for step in range(steps + 1):
        joined = {name for rule in rules for name in (rule["title"], *rule.get("from_series", ()))}
        for _ in range(chance.randint(1, 3)):
            edit = chance.choice(["title", "title", "reword", "add", "add", "remove", "shuffle"])
            if edit == "title":
                signature, rows, name, title = chance.choice(units_in(page))
                # A unit that the plan has made, or made of several, has no one place to return to.
                is_original = any((rows, name) == unit[1:3] for unit in first) and rows
                if signature.count("/") == 2 and name in joined:
                    continue
                if step == 0:
                    rows, is_original = rows or NAMED_BY[name], True
                is_free = not any(rows == other for other in meant.values())
                if is_original and is_free and signature not in titles and title not in meant:
                    titles[signature] = f"Naslov {step}-{len(meant)}"
                    meant[titles[signature]] = rows
            elif edit == "reword" and titles:
                key = chance.choice([*titles])
                meant[f"{titles[key]}a"] = meant.pop(titles[key])
                titles[key] += "a"
            elif edit == "add":
                rules.insert(chance.randint(0, len(rules)), random_rule(chance))
            elif edit == "remove" and rules:
                rules.pop(chance.randrange(len(rules)))
            elif edit == "shuffle":
                chance.shuffle(rules)
        rules = rules if step < steps else []
        text, plan = apply(plan_of(rules, titles), chance.random() < 0.25)
        page, titles = lxml.html.fromstring(text), tomllib.loads(plan)["fonds"]["0001"]["titles"]
        _check(page, titles, meant, is_as_at_first=not rules)
    return len(meant)


def _check(page, titles, meant, is_as_at_first):
    units, said = units_in(page), page.text_content()
    assert sorted(titles.values()) == sorted(meant)
    for key, title in titles.items():
        carriers = [unit for unit in units if unit[3] == title]
        is_named_only = meant[title] in NAMED_BY.values()
        if not carriers:
            assert not is_as_at_first
            is_joined = f"title for {key} is not used" in said
            assert is_joined or (is_named_only and f"“{key}” fits no unit" in said)
            continue
        ((signature, rows, _, _),) = carriers
        # A series stays itself when the plan makes a file within it of the series' own row.
        if is_named_only or (not is_as_at_first and signature.count("/") == 2):
            rows = set().union(*(unit[1] for unit in units if unit[0].startswith(signature)))
        assert rows == meant[title] if is_as_at_first else rows & meant[title]
