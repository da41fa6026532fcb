"""From a new folder to a mailed report, in Chromium at a phone's width, with the real command, runs and mail server."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from earnotch.api import Programme
from tests.browsing import CHROMIUM, NARROW, PASSWORD, chromium, served, wait_for_run
from tests.post_office import PostOffice, attached

REGISTER = Path(__file__).with_name("simulated-months-across.xlsx")
"""212 dogs in Amer and Sanganer, September to November 2026."""
COUNTS = "Day,Van,Area,Done,To do\n" + "".join(
    f"{day}/11/2026,Van {day % 2 + 1},{zone},{10 + day % 4},{26 + day % 5}\n"
    for day in (10, 13, 17, 20)
    for zone in ("Amer", "Sanga Ner South")
)


@pytest.fixture
def page():
    if not CHROMIUM:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no chromium on PATH")
    with chromium() as browser:
        page, faults = browser.new_context(viewport=NARROW, timezone_id="Asia/Kolkata").new_page(), []
        page.set_default_timeout(120_000)
        expect.set_options(timeout=120_000)
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on(
            "request", lambda asked: asked.url.startswith(("http://127.0.0.1:", "data:")) or faults.append(asked.url)
        )
        yield page
        assert faults == []


def press(page, name):
    assert page.evaluate("document.documentElement.scrollWidth") <= NARROW["width"], page.url
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name, exact=True)).first.click()


def drop(page, file):
    press(page, "Upload")
    page.locator("[type=file]").set_input_files(file)
    page.wait_for_url("**/upload/*")


def begin_by_keyboard(page, link):
    page.goto(link)
    expect(page.get_by_role("textbox", name="City")).to_be_focused()
    page.keyboard.type("Jaipur")
    for key in ("Tab", "Tab", "Space", "Tab", "Space", "Tab"):
        page.keyboard.press(key)
    page.keyboard.type("Asha")
    page.keyboard.press("Tab")
    page.keyboard.type(PASSWORD + "\n")
    expect(page.get_by_role("heading", level=1)).to_have_text("Roaming dogs in Jaipur")


def upload_the_register(page, root):
    drop(page, REGISTER)
    expect(page.get_by_label("This file is")).to_have_value("releases")
    expect(page.locator("#receipt")).to_contain_text("212 dogs, September to November 2026, 2 zones")
    expect(page.locator("td.read").filter(has_text="45")).to_be_visible()
    assert not list(root.glob("inbox/*/*")) + list(root.glob("archive/*"))
    press(page, "Add these records")
    wait_for_run(page)


def upload_the_counts(page):
    drop(page, {"name": "vans.csv", "mimeType": "text/csv", "buffer": COUNTS.encode()})
    page.get_by_label("This file is").select_option("counters")
    press(page, "Read it so")
    for header, field in (("Done", "Notched"), ("To do", "Not notched")):
        press(page, f"What does “{header}” hold?")
        page.locator("[popover]:visible select").select_option(label=field)
        with page.expect_navigation():
            page.locator("[popover]:visible").get_by_role("button", name="Save").click()
    page.get_by_label("is the same place as").select_option("Sanganer")
    with page.expect_navigation():
        press(page, "Match")
    press(page, "Add these records")


def count_through_a_lost_connection(page):
    """It is typed with no connection, survives a reload, and is then sent twice as the first answer is lost."""
    press(page, "Type a count")
    page.locator("#count[data-works-offline]").wait_for()
    page.context.set_offline(True)
    page.get_by_label("Date").fill("2026-11-24")
    page.get_by_role("combobox", name="Ward or zone").select_option("Amer")
    for name in ("Notched", "Notched", "Not notched"):
        page.get_by_role("button", name=name, exact=True).click()
    page.reload()
    expect(page.get_by_role("spinbutton", name="Notched", exact=True)).to_have_value("2")
    page.get_by_role("spinbutton", name="Not notched", exact=True).fill("6")
    press(page, "Save the count")
    expect(page.locator("#waiting b")).to_have_text("1")
    page.evaluate("""() => {
        const real = fetch;
        window.fetch = async (...asked) => {
            const answer = await real(...asked);
            if (asked[1].method !== "POST") return answer;
            window.fetch = real;
            setTimeout(() => dispatchEvent(new Event("online")), 100);
            throw new TypeError("lost");
        };
    }""")
    page.context.set_offline(False)
    expect(page.locator("#saved")).to_be_visible()
    expect(page.locator("#waiting")).to_be_hidden()


def press_if_asked(page, name):
    """November 2026 is written unasked only while it is the last complete month."""
    wait_for_run(page)
    if page.get_by_role("button", name=name).count():
        with page.expect_navigation():
            press(page, name)
        wait_for_run(page)


def test_a_vet_gets_from_a_new_folder_to_a_mailed_brief(page, tmp_path):
    root = tmp_path / "jaipur"
    with served(root) as (address, link), PostOffice() as office:
        begin_by_keyboard(page, link)
        # The brief is what is read here. The full evaluation would be drawn again after every change.
        (root / "templates").mkdir(exist_ok=True)
        (root / "templates/funder.html").write_text("<p>{{ says.number(found, t) }}</p>")
        upload_the_register(page, root)
        upload_the_counts(page)
        count_through_a_lost_connection(page)

        page.goto(f"{address}/?month=2026-11")
        press_if_asked(page, "Write this month’s PDFs")
        headline = " ".join(page.locator(".lead").inner_text().split())
        assert (
            headline.startswith("About ") and page.locator("figure img").first.evaluate("img => img.decode()") is None
        )
        with page.expect_download() as download:
            press(page, "Council brief (PDF)")
        assert headline in " ".join(PdfReader(download.value.path()).pages[0].extract_text().split())

        with (root / "earnotch.toml").open("a") as settings:
            settings.write(office.settings())
        press(page, "Send")
        page.get_by_label("Email").fill("health@example.org")
        with page.expect_navigation():
            press(page, "Add")
        page.goto(f"{address}/send?month=2026-11")
        press_if_asked(page, "Write the drafts")
        expect(page.locator("details[open]")).to_contain_text("Jaipur-council.pdf")
        form = dict(page.locator("form[action='/send']").evaluate("form => [...new FormData(form)]"))
        press(page, "Send the reports")
        expect(page.get_by_text("Everyone has had this month’s reports.")).to_be_visible()
        page.request.post(f"{address}/send", form=form)
        page.reload()
        wait_for_run(page)
        assert [attached(message) for message in office.to("health")] == [["Jaipur-council.pdf"]]

    programme = Programme(root)
    settings = programme.workspace.settings
    assert (settings.programme.timezone, settings.programme.date_order) == ("Asia/Kolkata", "dmy")
    assert programme.table("cohorts", "2026-11")["released"].sum() == 212
    assert [upload["rows_kept"] for upload in programme.status()["uploads"] if upload["kind"] == "counters"] == [8, 1]
    assert set(programme.table("estimates", "2026-11")["zone"]) == {None, "Amer", "Sanganer"}
    assert programme.preview("counters", "december.csv", COUNTS.encode()).records["marked"].sum() == 88
    assert '# Lines that start with "#" are not read.' in (root / "earnotch.toml").read_text()
