"""The certain mends that all XML formats share: values, letter case and namespaces."""

from collections.abc import Collection, Iterable

from fondsgraph.ingest.mends.xml_editor import XmlEditor
from fondsgraph.ingest.text.near_misses import Guess, dotted_date_order
from fondsgraph.model.tree import Element


class ValueMends:
    """Writes the certain guesses. 01.02.2015 is certain once the file's other dates show how."""

    def __init__(self, editor: XmlEditor) -> None:
        self._editor = editor
        self._date_orders: set[str | None] = set()
        self._if_day_first: list[tuple[Element, str | None, str]] = []

    def consider(self, element: Element, attribute: str | None, text: str, guess: Guess) -> None:
        """Mend one bad value now, or perhaps in `finish`."""
        if guess.readings:
            self._date_orders.add(dotted_date_order(text))
        if guess.certain:
            self._editor.set_value(element, attribute, guess.readings[0])
        elif guess.certain_if_day_first:
            self._if_day_first.append((element, attribute, guess.readings[0]))

    def finish(self) -> None:
        """Mend the dates that waited for the whole file."""
        if "day" in self._date_orders and "month" not in self._date_orders:
            for element, attribute, date in self._if_day_first:
                self._editor.set_value(element, attribute, date)


def but_for_case(name: str, known: Collection[str]) -> str | None:
    """The one known name that this is, in any letter case."""
    if name in known:
        return name
    same = [other for other in known if other.casefold() == name.casefold()]
    return same[0] if len(same) == 1 else None


def mend_attribute_names(
    editor: XmlEditor, element: Element, known: Collection[str]
) -> dict[str, str]:
    """Mend their case, unless two would then collide. Gives the written name of each known one."""
    meant: dict[str, list[str]] = {}
    for written in element.attributes:
        if name := but_for_case(written, known):
            meant.setdefault(name, []).append(written)
    found = {}
    for name, spellings in meant.items():
        if name in spellings:
            found[name] = name
        elif len(spellings) == 1:
            editor.rename_attribute(element, spellings[0], name)
            found[name] = spellings[0]
    return found


def namespace_meant(namespace: str, known: Iterable[str]) -> str | None:
    """The known namespace that this is, but for case, `https` or a closing slash."""

    def essence(text: str) -> str:
        return text.strip().casefold().replace("https:", "http:").rstrip("/#")

    return next((other for other in known if essence(other) == essence(namespace)), None)


def mend_declarations(editor: XmlEditor, element: Element, known: Collection[str]) -> None:
    """Mend the misspelt namespaces that an element declares."""
    for name, written in editor.written_attributes(element).items():
        if name.partition(":")[0] == "xmlns":
            namespace = written["value"][1:-1].decode()
            meant = namespace_meant(namespace, known)
            if meant and meant != namespace:
                editor.declare(element, name, meant)
