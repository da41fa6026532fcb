"""Bring each catalogue in line with the English. New messages are left blank.

To add a language, name its locale: python -m scripts.update_catalogues es_MX
"""

import re
import sys
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

from earnotch.messages.languages import CATALOGUES, catalogue_files
from earnotch.messages.wording import SOURCES, entries

PACKAGE = Path(__file__).parents[1] / "earnotch"
ENGLISH_ONLY = ("commands", "calculators")
"""The files of english/ that only the terminal and Python show."""


def messages() -> Catalog:
    """Those of english/ that have words of their own, and the pages' and reports' own texts."""
    catalogue = Catalog()
    for area in sorted(path.stem for path in SOURCES.glob("*.toml") if path.stem not in ENGLISH_ONLY):
        for entry in entries(area).values():
            is_counted = area != "terms" and "other" in entry
            if is_counted:
                catalogue.add((entry["one"], entry["other"]))
            for key, template in entry.items():
                if not (is_counted and key in ("one", "other")) and re.sub(r"\{.*?\}| ", "", template):
                    catalogue.add(template)
    methods = [("**.py", "python"), ("**.html", "jinja2.ext:babel_extract")]
    options, spoken = {"**.html": {"silent": "false"}}, {"t": None, "plural": (1, 2)}
    for _, _, message, _, _ in extract_from_dir(PACKAGE, methods, options, keywords=spoken):
        catalogue.add(message)
    return catalogue


def write_catalogue(path: Path, translations: Catalog) -> None:
    with path.open("wb") as file:
        write_po(file, translations, width=120, no_location=True, ignore_obsolete=True, sort_output=True)


if __name__ == "__main__":
    for locale in sys.argv[1:]:
        if not (path := CATALOGUES / f"{locale.partition('_')[0]}.po").exists():
            write_catalogue(path, Catalog(locale, project="earnotch", header_comment="", fuzzy=False))
    for path in catalogue_files().values():
        with path.open("rb") as file:
            translations = read_po(file)
        translations.update(messages(), no_fuzzy_matching=True, update_creation_date=False, update_header_comment=False)
        write_catalogue(path, translations)
        print(f"{path.name}: {sum(not any(message.string or ()) for message in translations)} to translate")
