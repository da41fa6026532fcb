"""Running unattended, with real Prefect servers, a real worker and a real SMTP server."""

import signal
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

import httpx
import polars as pl
import psutil

from earnotch.core.months import month_label
from earnotch.flows.unattended import running_mark
from earnotch.mail.timetable import mark_done
from earnotch.reports.content.revisions import headline_estimates
from earnotch.settings.clock import local_now
from earnotch.uploads.watching import MANAGERS_TOLD, fingerprint
from tests.post_office import (
    LAST_MONTH,
    PostOffice,
    attached,
    certified,
    recipient,
    text,
    with_one_line_reports,
    with_records,
)
from tests.services import SECRET, Kobo, Sheet, submission
from tests.waiting import eventually, is_gone

PROJECT = Path(__file__).parents[2]
MONTH = month_label(LAST_MONTH)
PEOPLE = recipient("council", "council") + recipient("funder", "funder")
FIRST_OF_THE_MONTH = "[schedule]\nday = 1\nhour = 0\n"


class Patient(httpx.Client):
    """A server whose SQLite file is busy answers 503. Prefect's own client asks again, and so does this."""

    def send(self, request, **options):
        def answer():
            response = httpx.Client.send(self, request, **options)
            return response.status_code != 503 and response

        return eventually(answer, lambda: f"{request.url} stayed unavailable")


def listing(api, what, **filters):
    return api.post(f"/{what}/filter", json=filters).raise_for_status().json()


def flow_runs(api, flow, programme):
    found = listing(api, "flow_runs", flows={"name": {"any_": [flow]}})
    return [run for run in found if run["parameters"]["workspace"] == str(programme.root)]


def runs(api, flow, programme):
    """The states of a flow's runs that have started."""
    return [run["state_type"] for run in flow_runs(api, flow, programme) if run["state_type"] != "SCHEDULED"]


def run_scheduled_for(api, due):
    """The run that Prefect's scheduler made from the cron, once it has."""
    scheduled = (run for run in listing(api, "flow_runs") if run["auto_scheduled"])
    return next((run for run in scheduled if datetime.fromisoformat(run["expected_start_time"]) == due), None)


def bring_forward(api, run):
    """Spares the test the wait for the clock."""
    state = {"type": "SCHEDULED", "state_details": {"scheduled_time": datetime.now(UTC).isoformat()}}
    api.post(f"/flow_runs/{run['id']}/set_state", json={"state": state, "force": True}).raise_for_status()


def configure_unnoticed(programme, settings):
    """Spares the test the run that a change of settings sets off."""
    programme.configure(settings)
    MANAGERS_TOLD.mark(programme.workspace, fingerprint(programme.workspace))


def test_serve_loads_uploads_mails_on_schedule_and_sends_nothing_twice_after_a_restart(programme, started):
    with_one_line_reports(programme)
    before = headline_estimates(with_records(programme).results(MONTH).table("estimates"))[MONTH]
    with PostOffice() as office:
        configure_unnoticed(programme, office.settings() + PEOPLE + '[schedule]\ncron = "0 0 29 2 *"\n')
        with started("earnotch", "serve", programme.root) as serve:
            url, password = serve.says(r"(http://\S+) \(password: (.+)\)").groups()
            serve.says("Watching")
            assert httpx.post(f"{url}/api/flows/filter", trust_env=False).status_code == 401
            login = tuple(Path(password).read_text().strip().split(":"))
            with Patient(base_url=f"{url}/api", auth=login, trust_env=False, timeout=120) as api:
                for team in range(6):
                    count = f"date,team,marked,unmarked\n{MONTH}-20,Team {team},15,{100 + team}\n"
                    programme.upload(f"counters/more/{team}.csv", count)
                serve.says("Files read: 6")
                estimates = pl.read_csv(programme.workspace.out(LAST_MONTH) / "estimates.csv")
                assert headline_estimates(estimates)[MONTH] > 2 * before
                assert office.names == []

                due = (local_now(programme.workspace.settings) + timedelta(minutes=3)).replace(second=0, microsecond=0)
                schedule = f'[schedule]\ncron = "{due.minute} {due.hour} * * *"\n'
                configure_unnoticed(programme, office.settings() + PEOPLE + schedule)
                bring_forward(api, serve.wait_for(lambda: run_scheduled_for(api, due)))
                serve.wait_for(lambda: "COMPLETED" in runs(api, "earnotch-monthly", programme))
                assert "Catching up" not in serve.output()
                assert runs(api, "earnotch-uploads", programme) == ["COMPLETED"]
                assert office.names == ["council", "funder"]
                assert attached(office.to("funder")[0]) == ["Testpur-funder.pdf"]
                published = {artifact["type"]: artifact["data"] for artifact in listing(api, "artifacts")}
                assert published.keys() == {"markdown", "table"}
                assert "adult dogs" in published["markdown"]
            assert "already being served" in programme.command("serve").stderr
            serve.stop(signal.SIGTERM)

        # As if the month's run had fallen due while it was down, and someone had joined the list since.
        configure_unnoticed(programme, office.settings() + PEOPLE + recipient("new", "council") + FIRST_OF_THE_MONTH)
        mark_done(programme.workspace, datetime.now(UTC) - timedelta(days=40))
        with started("earnotch", "serve", programme.root, "--web-port", 0) as serve:
            page = serve.says(r"The page is at (\S+)")[1]
            assert httpx.get(f"{page}/login", trust_env=False, timeout=120).status_code == 200
            serve.says(f"Catching up with the monthly run for {MONTH}")
            serve.says("Already sent, and not repeated: council@example.org, funder@example.org")
            serve.stop(signal.SIGINT)
        assert office.names == ["council", "funder", "new"]


def test_a_run_that_is_killed_with_serve_is_told_of(programme, started):
    with PostOffice() as office:
        with_records(with_one_line_reports(programme)).configure(office.settings() + recipient("m", "manager"))
        # While the warehouse is held, the run cannot finish.
        with programme.workspace.lock("warehouse"), started("earnotch", "serve", programme.root) as serve:
            serve.wait_for(running_mark(programme.root).exists)
            children = psutil.Process(serve.process.pid).children(recursive=True)
            serve.process.kill()
            eventually(lambda: all(map(is_gone, children)), serve.output)
    assert any("was killed" in text(notice) for notice in office.to("m"))


def test_the_deployments_of_prefect_yaml_run_on_a_process_worker(programme, started, environment, server_url):
    with PostOffice("starttls", certified(programme.root), "correct horse") as office:
        mail = office.settings('username = "reports"\nca_file = "ca.pem"')
        with_one_line_reports(programme).configure(mail + PEOPLE + "[schedule]\nday = 7\n")
        environment.update(
            PREFECT_API_URL=server_url, EARNOTCH_WORKSPACE=str(programme.root), PREFECT_WORKER_QUERY_SECONDS="1"
        )
        with Patient(base_url=server_url, trust_env=False, timeout=300) as api:
            save_secret(api, "earnotch-smtp-password", "correct horse")
            pool = {"name": "earnotch", "type": "process"}
            api.post("/work_pools/", json=pool).raise_for_status()
            deploy = [sys.executable, "-m", "prefect", "--no-prompt", "deploy", "--all"]
            subprocess.run(deploy, cwd=PROJECT, env=environment, check=True, timeout=300)
            deployed = {one["name"].rpartition("-")[2]: one for one in listing(api, "deployments")}
            [schedule] = (one["schedule"] for one in deployed["monthly"]["schedules"])
            assert (schedule["cron"], schedule["timezone"]) == ("0 6 7 * *", "Asia/Kolkata")

            with started("prefect", "worker", "start", "--pool", "earnotch") as worker:
                with started("earnotch", "serve", programme.root, "--watch-only"):
                    worker.wait_for(lambda: "COMPLETED" in runs(api, "earnotch-uploads", programme))
                assert (programme.workspace.out(LAST_MONTH) / "Testpur-council.pdf").exists()
                assert office.names == []
                api.post(f"/deployments/{deployed['monthly']['id']}/create_flow_run", json={}).raise_for_status()
                worker.wait_for(lambda: "COMPLETED" in runs(api, "earnotch-monthly", programme))
            assert office.names == ["council", "funder"]
            assert "correct horse" not in worker.output() + str(listing(api, "logs"))


def save_secret(api, name, value):
    kind = api.get("/block_types/slug/secret").raise_for_status().json()["id"]
    [schema] = api.post("/block_schemas/filter", json={"block_schemas": {"block_type_id": {"any_": [kind]}}}).json()
    block = {"name": name, "data": {"value": value}, "block_type_id": kind, "block_schema_id": schema["id"]}
    api.post("/block_documents/", json=block).raise_for_status()


def test_prefect_retries_a_passing_fault_and_shows_a_source_that_is_down_as_failed(programme, environment, server_url):
    with Kobo([submission(1, f"{MONTH}-25", "marked", "unmarked")]) as kobo, Sheet() as sheet:
        kobo.interruptions, sheet.interruptions = [(503, b"")], [(404, b"")] * 9
        with_one_line_reports(programme).configure(kobo.settings() + sheet.settings().replace("street", "clinic"))
        script = f"from earnotch.flows.unattended import uploads; uploads({str(programme.root)!r}, return_state=True)"
        named = environment | {"PREFECT_API_URL": server_url, "EARNOTCH_SOURCE_STREET": SECRET}
        subprocess.run([sys.executable, "-c", script], env=named, check=True, timeout=300)
        with Patient(base_url=server_url, trust_env=False, timeout=300) as api:
            [run] = flow_runs(api, "earnotch-uploads", programme)
            own = {"flow_runs": {"id": {"any_": [run["id"]]}}}

            def tasks():
                found = {
                    one["name"].partition("-")[0]: one for one in listing(api, "task_runs", **own) if one["end_time"]
                }
                return {"estimate", "check", "pull street", "pull clinic"} <= found.keys() and found

            found = eventually(tasks, lambda: listing(api, "task_runs"), 90)
            pulls = [(found[name]["state_type"], found[name]["run_count"]) for name in ("pull street", "pull clinic")]
            assert pulls == [("COMPLETED", 2), ("FAILED", 1)]
            assert (found["check"]["state_type"], runs(api, "earnotch-uploads", programme)) == ("COMPLETED", ["FAILED"])
