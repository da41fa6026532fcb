"""Workspaces as each version stored them. Every later version must open them whole."""

import json
import tarfile

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from earnotch.api.accounts import Accounts
from earnotch.api.status import workspace_status
from earnotch.mail.dispatch import dispatch
from earnotch.mail.order import Order
from earnotch.sql.formats import FORMAT_VERSION
from earnotch.sql.warehouse import discard_warehouse
from tests.evaluation.cases import DAILY
from tests.programme import Programme
from tests.stored.making import HERE, MONTH, PASSWORD, USER

STORED = sorted(HERE.glob("*.tar.xz"))
FIGURES = {
    "cohorts": ["city", "zone", "month", "released", "marked_alive"],
    "estimates": ["level", "zone", "month", "group", "dogs_seen", "marked_seen", "estimate", "status"],
    "methods": ["method", "survey", "zone", "estimate"],
    "health": ["month", "bites"],
}


@pytest.fixture(params=STORED, ids=lambda path: path.name)
def stored(request, tmp_path):
    with tarfile.open(request.param) as archive:
        archive.extractall(tmp_path, filter="data")
    return Programme(tmp_path)


def test_the_current_format_is_stored():
    assert any(path.name.endswith(f"-format-{FORMAT_VERSION}.tar.xz") for path in STORED), "see making.py"


@pytest.mark.parametrize("is_rebuilt", [False, True])
def test_uploads_figures_and_mail_are_as_they_were(stored, is_rebuilt):
    if is_rebuilt:
        discard_warehouse(stored.workspace)
        stored.load()
    then = json.loads((stored.root / "status.json").read_text())
    now = json.loads(json.dumps(workspace_status(stored.workspace), default=str))
    for part in ("uploads", "mail"):
        assert [{key: new[key] for key in old} for old, new in zip(then[part], now[part], strict=True)] == then[part]
    assert {upload["status"] for upload in now["uploads"]} == {"loaded", "copy", "retracted"}

    # Figures are compared by the method that made them. The joint model may be corrected, but not beyond recognition.
    settings = (stored.root / "earnotch.toml").read_text()
    is_joint = (stored.root / "out" / MONTH / "fit.csv").exists()
    stored.configure("" if is_joint else DAILY, base=settings)
    results = stored.results(MONTH)
    for name, columns in FIGURES.items():
        table = results.table(name)
        written = pl.read_csv(stored.root / "out" / MONTH / f"{name}.csv", infer_schema=False)
        if is_joint and "estimate" in columns:
            is_modelled = pl.col("method") == "ear_notch" if name == "methods" else pl.lit(True)
            then, lower, upper = (written[column].cast(float) for column in ("estimate", "lower", "upper"))
            overlaps = pl.when(is_modelled, pl.col("lower") < upper, pl.col("upper") > lower)
            table = table.with_columns(estimate=overlaps.then(then).otherwise("estimate"))
        table = table.select(column for column in columns if not (is_joint and column == "marked_alive"))
        assert_frame_equal(table, written.select(table.columns).cast(table.schema))
    assert results.problems.filter(severity="error")["value"].to_list() == ["never"]

    stored.configure("", base=settings)
    mailing = dispatch(stored.workspace, stored.results(MONTH), Order(dry_run=True), {}.get)
    assert (mailing.drafts, [delivery.state for delivery in mailing.earlier]) == ([], ["sent"])


def test_accounts_are_as_they_were(stored):
    signed_in = Accounts(stored.root).with_password(USER, PASSWORD)
    assert (signed_in is not None) == (stored.root / "accounts").exists()


def test_new_files_add_to_and_correct_the_stored_records(stored):
    before = stored.results(MONTH).table("cohorts")["released"].sum()
    register = (stored.root / "inbox/releases/register.csv").read_text()
    stored.upload("releases/register.csv", register.replace("never", "2025-04-20"))
    assert stored.results(MONTH).table("cohorts")["released"].sum() == before + 1
