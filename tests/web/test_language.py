"""Every screen under a pseudo-language, in which a Latin word is either the user's own or untranslated."""

import re
from html.parser import HTMLParser
from pathlib import Path
from zoneinfo import available_timezones

import pytest
from jinja2 import nodes

from earnotch.core.months import month_label
from earnotch.mail import sending
from earnotch.mail.dispatch import tell_of_failure
from earnotch.mail.order import Order
from earnotch.messages import Message
from earnotch.messages.problems import message_of
from earnotch.messages.questions import ASKING
from earnotch.readers.files import read_grids
from earnotch.web import assets, guard
from tests.browsing import PASSWORD
from tests.post_office import LAST_MONTH, PostOffice, counts, recipient, releases, text
from tests.programme import PROGRAMME
from tests.pseudo_language import PSEUDO, latin_words
from tests.web.conftest import RECIPIENTS, Office

pytestmark = pytest.mark.usefixtures("pseudo_language")

MONTH = month_label(LAST_MONTH)
DAY = f"{MONTH}-20"
CASES = Path(__file__).parents[1] / "cases"
SCREENS = ("/", "/upload", "/count", "/records", "/problems", "/send", "/people", "/password")
SHOWN_ATTRIBUTES = ("title", "placeholder", "aria-label", "alt", "label", "data-if-empty", "data-too-large")
OWN = ("earnotch", "English", "Test ABC", "ABC", "Testpur", "Farpur", "never-Testpur", "never-Farpur")
NAMES = r"\S*\.(?:csv|pdf|xlsx|duckdb|geojson|json|kml)\b|\bcp12\d\d|\S+@example\.org|http://\S+|\b[0-9a-f]{48}\b"
"""Of files, encodings, people, links and tokens."""
FAULTY = {
    "скан.csv": "%PDF-1.4",
    "пусто.csv": "",
    "фото.csv": "GIF89a\0\0",
    "без-даты.csv": "Зона,Собак\nФорт,4\n",
    "ячейки.csv": f"Дата,Зона,Количество,Пол\n{DAY},Форт,4,ж\n31/02/2026,Форт,2,м\n{DAY},Форт,-3,м\n{DAY},Форт,2.5,я\n"
    f"01/01/2099,Форт,1,м\n{DAY},Фрот,много,м\n",
    "итог.csv": f"Дата,Зона,Количество\n{DAY},Форт,4\n{DAY},Рынок,5\nИтого,,30\n",
    "столбец.csv": f"Дата,Зона,Синие\n{DAY},Форт,14\n{MONTH}-21,Форт,9\n",
    "кошки.csv": f"Дата,Вид,Пол\n{DAY},кошка,ж\n{DAY},собака,м\n",
    "копия.csv": releases().replace(",104\n", ",140\n"),
}


class Shown(HTMLParser):
    """All that a page shows, or a screen reader says."""

    def __init__(self, html):
        super().__init__()
        self.texts = []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.texts += [value for name, value in attributes if name in SHOWN_ATTRIBUTES and value]

    def handle_data(self, data):
        self.texts.append(data)


class Reader:
    """A manager who reads the pseudo-language, and notes each Latin word with the sentence that it stood in."""

    def __init__(self, office, name="Аша", role="manager", cities=None):
        self.office, self.visitor, self.untranslated = office, office.visitor(), {}
        self.visitor.get("/login", params={"lang": PSEUDO})
        if name:
            office.site.accounts.add(name, role, cities, PASSWORD)
            self.visitor.submit("/login", name=name, password=PASSWORD)

    def read(self, answer, status=200, own=()):
        assert answer.status_code == status, answer.text
        is_json = answer.headers["content-type"] == "application/json"
        assert is_json or '<html lang="uk-UA">' in answer.text
        for shown in [answer.json()["detail"]] if is_json else Shown(answer.text).texts:
            if words := latin_words(re.sub(NAMES, " ", shown), OWN) - latin_words(" ".join(own)):
                self.untranslated[" ".join(shown.split())] = words
        return answer.text

    def open(self, path, status=200, own=(), **query):
        return self.read(self.visitor.get(path, params=query or None), status, own)

    def post(self, path, status=303, files=None, **fields):
        answer = self.visitor.submit(path, files, **fields)
        if status != 303:
            return self.read(answer, status)
        assert answer.status_code == 303, answer.text
        return answer.headers["location"]

    def tour(self, own=(), **query):
        return "".join(self.open(path, own=own, **query) for path in SCREENS)


@pytest.fixture
def reader(office):
    reader = Reader(office)
    yield reader
    assert reader.untranslated == {}


def test_a_new_programme(tmp_path, stack):
    reader = Reader(Office(tmp_path / "new", stack), name=None)
    link, zones = f"/begin/{reader.office.site.first_key}", available_timezones()
    browser = reader.office.visitor().get(link, headers={"Accept-Language": "xx-YY, uk;q=0.9, en;q=0.8"})
    reader.read(browser, own=zones)
    given = {"name": "Аша", "password": PASSWORD, "city": "Львів", "timezone": "UTC", "date_order": "dmy"}
    for fault in ({"name": ""}, {"password": "short"}, {"timezone": "Nowhere"}):
        reader.read(reader.visitor.submit(link, **given | fault), 422, zones)
    reader.post(link, **given)
    reader.open(link, 404)
    reader.tour()
    assert reader.office.programme.workspace.settings.programme.language == PSEUDO
    assert reader.untranslated == {}


def test_faulty_files_their_questions_and_their_problems(reader):
    previews, own = {}, ["date", "city", "count"]
    for name, content in FAULTY.items():
        previews[name] = reader.visitor.drop(name, content)
        reader.open(previews[name], own=own)
        reader.office.programme.upload(f"releases/{name}", content)
    asking = previews["столбец.csv"]
    reader.open(reader.post(f"{asking}/answer", question=reader.visitor.value_of(asking, "question"), choice="0"))
    reader.post(f"{asking}/undo")
    reader.post(f"{previews['без-даты.csv']}/column", header="Собак", field="count")
    reader.post(f"{previews['без-даты.csv']}/keep", 422)
    reader.post(f"{previews['копия.csv']}/corrects", earlier="")
    reader.office.programme.upload("никуда.csv", "Дата\n")
    problems = reader.office.run().results.problems
    assert {"file_refused", "row_set_aside", "total_disagrees"} <= set(problems["check"])
    assert any(message_of(row).has(ASKING) for row in problems.to_dicts())
    assert reader.tour(own).count('class="card ') > len(FAULTY)
    for number in range(5, 5 + len(FAULTY)):
        reader.open(f"/upload/{number}", own=own)


def test_files_as_clinics_keep_them(reader):
    files = sorted(path for path in CASES.glob("*/*") if path.stem in ("releases", "surveys"))
    for path in files[::6]:
        grids = read_grids(path.read_bytes(), None).grids
        cells = [f"{grid.sheet} {row}" for grid in grids for row in grid.cells.rows()]
        preview = reader.post("/upload", files={"file": (f"файл{path.suffix}", path.read_bytes())})
        reader.open(preview, own=[*cells, path.suffix])


def test_implausible_months_and_what_is_declared_about_them(programme, empty_office):
    months = (month for month in range(LAST_MONTH - 12, LAST_MONTH + 1) if month != LAST_MONTH - 2)
    rows = "".join(f"{month_label(m)}-03,Форт,{2000 if m == LAST_MONTH else 100 + m % 7}\n" for m in months)
    programme.upload("releases/журнал.csv", "Дата,Зона,Количество\n" + rows)
    programme.upload("counters/счёт.csv", counts().replace("city", "zone").replace("Testpur", "Рынок"))
    reader = Reader(empty_office)
    assert len(empty_office.run().blocking) > 1
    reader.tour()
    reader.post("/problems/accept", key=reader.visitor.value_of("/problems", "key"), reason="Паводок")
    reader.post("/problems/silence", first="2020-01", last="2020-02", cause="lost")
    reader.post("/problems/zone", spelling="Рынок", zone="Форт")
    reader.post("/problems/register", register="yes")
    reader.post("/problems/pool", pool="yes")
    empty_office.run()
    reader.tour(done="saved")
    reader.post("/problems/pool")
    for key in re.findall(r'/problems/undo".*?name="key" value="(\w+)"', reader.open("/problems"), re.DOTALL):
        reader.post("/problems/undo", key=key)
    assert programme.workspace.settings.checks.accept == programme.workspace.settings.estimate.silence == ()
    reader.open("/people")
    assert reader.untranslated == {}


def test_refusals_and_error_pages(reader, office, monkeypatch):
    tally = {"kind": "counters", "sending": "a", "date": DAY, "marked": "3"}
    for fault in ({"marked": "-1"}, {"date": "2999-01-01"}, {"date": "1901-01-01"}, {"kind": "surveys"}):
        form = tally | fault | {"csrf": reader.visitor.value_of("/login", "csrf")}
        reader.read(reader.visitor.post("/count", data=form, headers={"Accept": "application/json"}), 422, ["date"])
    for path, fields in (
        ("/upload", {}),
        ("/upload", {"files": {"file": (".скрытый.csv", b"")}}),
        ("/upload/3/column", {"header": "Дата", "field": "цвет"}),
        ("/upload/3/corrects", {}),
        ("/records/99/retract", {}),
        ("/problems/boundaries", {"files": {"file": ("карта.csv", b"")}}),
        ("/problems/boundaries", {"files": {"file": ("карта.geojson", b"{")}}),
        ("/problems/silence", {"first": "2025-05", "last": "2025-01", "cause": "pause"}),
        ("/problems/silence", {"first": "май", "last": "2025-01", "cause": "pause"}),
        ("/send/recipients", {"email": "почта", "audience": "council"}),
        ("/send", {"again": "никто"}),
        ("/people", {"name": "Аша", "role": "viewer"}),
        ("/people", {"name": "Олег"}),
        ("/people/remove", {"name": "Аша"}),
        ("/password", {"old": PASSWORD, "password": "short"}),
    ):
        reader.post(path, 422, **fields)
    reader.post("/send", 409)
    reader.post("/people", 200, name="Олег", role="viewer")
    reader.post("/people/token", 200, name="Олег")
    reader.open("/people")
    for path, status in {"/nowhere": 404, "/logout": 405, "/?month=2999-01": 422, "/?month=0": 422}.items():
        reader.open(path, status)
    reader.read(reader.visitor.post("/logout"), 403)
    monkeypatch.setattr(guard, "UPLOAD_BYTES", 2 * guard.MEGABYTE)
    for path in ("/upload", "/count"):
        reader.read(reader.visitor.post(path, headers={"Content-Length": "3000000"}, content=b"a" * 3_000_000), 413)

    limited, stranger = Reader(office, "Ира", "viewer", ("Testpur",)), Reader(office, name=None)
    for path in ("/people", "/?city=Farpur"):
        limited.open(path, 403)
    stranger.open(f"/welcome/{office.site.accounts.issue('Олег', 'invitation')}")
    for status in (*[403] * 5, 429):
        stranger.post("/login", status, name="Ира", password="wrong")
    office.site.background.failure = Message("runs.dask_failed", fault=Message("runs.dask_stopped", address="::1"))
    assert "::1" in reader.open("/") and "::1" not in limited.open("/")
    assert (limited.untranslated, stranger.untranslated) == ({}, {})

    monkeypatch.setattr("earnotch.api.view.Dashboard", None)
    reader.open("/", 500)


def test_mail_that_fails_and_the_letters_and_notices_that_go(reader, office, monkeypatch):
    monkeypatch.setattr(sending, "RETRY_SECONDS", ())
    people = RECIPIENTS + recipient("m", "manager") + recipient("lost", "council", 'cities = ["Нигде"]')
    with PostOffice() as post:
        office.programme.configure(f'language = "{PSEUDO}"\n' + post.settings() + people, PROGRAMME)
        office.run(Order(dry_run=True))
        assert "<details class=" in reader.open("/send")
        post.refusals["near@example.org"], post.hang_up_on = ["550 5.1.1"], {"far@example.org"}
        assert office.run(Order()).mailing.has_failed
        library = ["Connection unexpectedly closed"]
        assert "550 5.1.1" in reader.open("/send", own=library)
        office.programme.upload("releases/скан.csv", FAULTY["скан.csv"])
        office.run(Order(reports=False))
        tell_of_failure(office.programme.workspace, Message("runs.killed"), {}.get)
    letters = [*post.to("m"), *post.to("far")]
    assert len(letters) == 5
    commands = r"earnotch send DIR --month"
    for letter in letters:
        written = re.sub(f"{NAMES}|{commands}", " ", f"{letter['Subject']} {text(letter)}")
        assert (latin_words(written, [*OWN, *library]), letter.get_body()["Content-Language"]) == (set(), "uk-UA")
    assert "Українська" in reader.open("/send", own=library)


def test_no_template_has_words_of_its_own_in_a_branch_that_no_test_reaches():
    for path in (Path(assets.__file__).parent / "templates").iterdir():
        source = re.sub(r"{% block width %}\w*{% endblock %}", "", path.read_text(encoding="utf-8"))  # A class's name.
        parts = assets.TEMPLATES.parse(source).find_all(nodes.TemplateData)
        shown = " ".join(Shown(" ".join(part.data for part in parts)).texts)
        assert latin_words(re.sub(r"\S*\.(csv|duckdb)", "", shown)) == set(), path.name


def test_scripts_take_their_words_from_the_page():
    for name, path in assets.FILES.items():
        if path.suffix in (".js", ".css"):
            code = re.sub(r"(?m)^\s*//.*|/\*.*?\*/", "", path.read_text(encoding="utf-8"))
            shown = r"(?:Content|Text|HTML|title|placeholder) =|(?:alert|confirm|prompt|Validity)\(|[ {;]content:"
            literals = re.findall(rf"(?:{shown})\s*[\"'`](.*?)[\"'`]", code)
            sentences = re.findall(r"[\"'`]([A-Z][a-z]+ [a-z].*?)[\"'`]", code)
            assert latin_words(" ".join(literals + sentences)) == set(), name


def test_a_language_is_kept_and_reaches_the_reports_sentences(office):
    viewer = office.visitor("viewer")
    viewer.get("/records?lang=ru")
    page = viewer.get("/").text
    assert ('<html lang="ru">' in page, "Выйти" in page, "adult dogs" in page) == (True, True, False)


def test_a_question_about_a_file_is_asked_in_the_readers_language(office):
    uploader = office.visitor("uploader")
    preview = uploader.drop("register.csv", "Month,Total so far\n2025-01,1071\n2025-02,1144\n2025-03,1212\n")
    page = uploader.get(preview, params={"lang": "ru"}).text
    assert ("нарастающий итог" in page, "running total" in page) == (True, False)
