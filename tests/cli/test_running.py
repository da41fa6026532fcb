"""The commands that run the job."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from tests.post_office import (
    LAST_MONTH,
    PostOffice,
    attached,
    counts,
    free_port,
    parsed,
    recipient,
    text,
    with_one_line_reports,
    with_records,
)
from tests.programme import Programme, earnotch
from tests.services import SECRET, Kobo, Service, Sheet, submission


def restored_from_backup(programme, folder, environment):
    """With the very commands that the manual gives."""
    manual = (Path(__file__).parents[2] / "docs/unattended.md").read_text(encoding="utf-8")
    script = "".join(re.findall(r"```sh\n(.*?)```", manual.partition("## Backup")[2], re.DOTALL))
    programme.root.rename(folder / "jaipur")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(
        ["sh", "-ec", script], cwd=folder, env=os.environ | environment | {"PATH": path}, check=True, timeout=300
    )
    return Programme(folder / "restored")


@pytest.mark.skipif(not shutil.which("flock"), reason="the backup command needs flock")
def test_a_month_is_run_reviewed_mailed_corrected_backed_up_and_restored(programme, tmp_path, warm_server):
    out = with_one_line_reports(programme).workspace.out(LAST_MONTH)
    with (
        PostOffice() as office,
        Kobo([submission(1, f"{out.name}-25", "marked", "unmarked")]) as kobo,
        Sheet() as sheet,
    ):
        sheet.interruptions = [(404, b"")]
        sources = kobo.settings() + sheet.settings().replace("street", "clinic")
        with_records(programme).configure(office.settings("review = true") + recipient("c", "council") + sources)
        programme.upload("releases/scan.csv", b"%PDF-1.4")

        ran = earnotch("run", programme.root, "--send", "--verbose", EARNOTCH_SOURCE_STREET=SECRET, **warm_server)
        assert ran.returncode == 3, ran.stderr
        assert "Held by blocking problems: Testpur." in ran.stdout
        assert SECRET not in ran.stdout + ran.stderr
        assert pl.read_csv(out / "problems.csv").filter(check="source_down")["value"].to_list() == ["clinic"]
        assert office.names == []

        sent = programme.command("send", "--force")
        assert sent.exit_code == 3, sent.stderr
        [message] = office.to("c")
        assert next(message.iter_attachments()).get_content() == (out / "Testpur-council.pdf").read_bytes()
        assert "The source clinic could not be read" in text(message)

        (programme.root / "inbox/releases/scan.csv").unlink()
        programme.upload("counters/late.csv", counts(unmarked=90, day=20))
        unreviewed = programme.command("send", "--again")
        assert (unreviewed.exit_code, "counters/late.csv" in unreviewed.stderr) == (2, True)

    assert programme.command("retract", "street.pulled").exit_code == 0
    estimates = programme.results(out.name).table("estimates")
    programme = restored_from_backup(programme, tmp_path, warm_server)
    restored = pl.read_csv(programme.workspace.out(LAST_MONTH) / "estimates.csv", schema=estimates.schema)
    assert_frame_equal(restored, estimates)
    found = json.loads(programme.command("status", "--json").stdout)
    assert {upload["file"]: upload["status"] for upload in found["uploads"] if "counters" in upload["file"]} == {
        "counters/street.pulled": "retracted",
        "counters/team-0.csv": "loaded",
        "counters/late.csv": "loaded",
    }
    [mail] = found["mail"]
    assert (mail["state"], mail["cities"]) == ("sent", ["Testpur"])
    assert attached(parsed((programme.root / mail["file"]).read_bytes())) == ["Testpur-council.pdf"]
    assert f"Sent: {out.name} report to c@example.org" in programme.command("status").stdout


def test_a_failed_run_exits_with_1_and_tells_the_manager(programme):
    with PostOffice() as office:
        programme.configure(office.settings() + recipient("m", "manager"))
        programme.workspace.warehouse.write_text("not a database")
        ran = programme.command("run", "--send")
    assert (ran.exit_code, "Traceback" in ran.stderr) == (1, False)
    assert "earnotch rebuild" in ran.stderr
    assert "earnotch rebuild" in text(office.to("m")[0])


@pytest.mark.parametrize(
    ("arguments", "sentence"),
    [
        (["run", "--month", "March"], "YYYY-MM"),
        (["rebuild", "--month", "2099-01"], "in the future"),
        (["run", "--send", "--no-report"], "cannot go with"),
        (["send"], "needs [mail]"),
        (["retract", "7"], "no upload"),
        (["serve", "--watch-only"], "needs PREFECT_API_URL"),
    ],
)
def test_wrong_usage_exits_with_2(programme, arguments, sentence):
    ran = programme.command(*arguments)
    assert (ran.exit_code, sentence in ran.stderr) == (2, True)


def test_a_prefect_server_that_cannot_be_used_gets_a_sentence(programme):
    with PostOffice() as office:
        programme.configure(office.settings() + recipient("m", "manager"))
        ran = earnotch("run", programme.root, "--send", PREFECT_API_URL=f"http://127.0.0.1:{free_port()}/api")
    assert "cannot be reached" in text(office.to("m")[0])
    assert (ran.returncode, len(ran.stderr.splitlines())) == (1, 1)
    assert "cannot be reached" in ran.stderr
    with Service() as server:
        server.interruptions = [(401, b"{}")] * 9
        assert "PREFECT_API_AUTH_STRING" in programme.command("run", PREFECT_API_URL=server.url).stderr
