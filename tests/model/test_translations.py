import re
import subprocess
import sys

import openpyxl
import pytest

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.model.translations import TRANSLATED, translate
from tools.translations import kept_messages, used_messages

VALIDATE = """
import sys
from fondsgraph.cli import main
try:
    main()
finally:
    print("babel.messages" in sys.modules)
"""


def keyed(catalog):
    return {(message.context, message.id): message for message in catalog if message.id}


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(text):
    return sorted(re.findall(r"%(?:\(\w+\))?.?", text)), set(re.findall(r"{\w*}|[{}]", text))


@pytest.mark.parametrize("language", TRANSLATED)
def test_no_message_is_untranslated_or_stale(language):
    catalog = kept_messages(language)
    kept = keyed(catalog)
    assert set(kept) == set(keyed(used_messages(language))), "run: python -m tools.translations"
    for where, message in kept.items():
        translations = forms(message.string)
        assert len(translations) == (catalog.num_plurals if message.pluralizable else 1), where
        assert all(translations) and not message.fuzzy, where
        for translation in translations:
            assert placeholders(translation) == placeholders(forms(message.id)[-1]), where
            # Templates trust a translation, in an attribute too.
            assert set(translation) & set('<>"') <= set("".join(forms(message.id))), where


def test_what_has_no_translation_stays_as_it_is():
    assert translate("Search", "hr") == "Pretraživanje"
    assert translate("Search", "hr", "label") == translate("Search", "de") == "Search"
    assert translate("", "hr") == ""  # gettext would give the file's header


@pytest.mark.parametrize(("language", "loaded"), [("en", "False"), ("hr", "True")])
def test_only_another_language_than_english_loads_translations(language, loaded, tmp_path):
    file = tmp_path / "list.xml"
    file.write_text("<ead><archdesc level='fonds'><did/></archdesc></ead>", encoding="utf-8")
    command = [sys.executable, "-c", VALIDATE, "validate", "--lang", language, file, DATA]
    said = subprocess.run(command, capture_output=True, encoding="utf-8").stdout
    assert "[Untitled]" in said
    assert said.splitlines()[-1] == loaded


def test_a_formats_own_workbook_instructions_are_translated(tmp_path):
    file = tmp_path / "template.xlsx"
    file.write_bytes(fondsgraph.template("arhinet", lang="hr"))
    lines = [line for (line,) in openpyxl.load_workbook(file)["Upute"].values]
    assert "Broj imatelja upišite samo u redak fonda." in lines
