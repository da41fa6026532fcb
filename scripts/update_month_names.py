"""Write earnotch/values/month_names.json from Unicode's CLDR, as Babel holds it.

Opening every locale takes Babel seconds, which is too long for each run.
"""

import json
from pathlib import Path

from babel import Locale

from earnotch.values import month_names

LANGUAGES = """af am ar ar_SY as az be bg bn bs ca cs da de dz el en es es_PE et fa fi fil fr gu ha he hi hr hu hy id it
ka kk km kn ky lo lt lv mg mk ml mr ms my nb ne nl or pa pl pt ro ru si sk sl sq sr sr_Latn sv sw ta te tg th tr uk ur
uz zu"""


def names_in(language: str) -> dict[str, int]:
    months = Locale.parse(language).months
    forms = (months[use][width] for use in ("format", "stand-alone") for width in ("wide", "abbreviated"))
    names = {month_names.plain(name): number for form in forms for number, name in form.items()}
    return {name: number for name, number in names.items() if len(name) > 2 * name.isascii() and " " not in name}


if __name__ == "__main__":
    lines = (f'"{code}": {json.dumps(names_in(code), ensure_ascii=False)}' for code in LANGUAGES.split())
    Path(month_names.__file__).with_suffix(".json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
