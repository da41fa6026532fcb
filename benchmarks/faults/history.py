"""A simulated programme's half year, beside what its staff believe that earnotch holds."""

import itertools
import logging
import os
import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import polars as pl

from benchmarks.faults.killing import kill
from earnotch.core.months import month_label, parse_month
from earnotch.flows import pipeline
from earnotch.mail.order import Order
from earnotch.mail.record import MailRecord
from earnotch.sql.warehouse import discard_warehouse
from earnotch.uploads import inbox, loading
from tests.post_office import PostOffice, parsed, recipient, text, with_one_line_reports
from tests.programme import Programme

MONTHS = range(parse_month("2024-01"), parse_month("2024-07"))
WARDS = ("Fort", "Lakeside", "Market", "Old Town", "Station", "Temple", "University")
READERS = {"mayor": "council", "donor": "funder", "manager": "manager"}


@dataclass
class Version:
    upload: int
    days: list[int]
    """The dogs of each day, from the first of the month."""
    is_retracted: bool = False


@dataclass
class Register:
    """One ward's month, and what its staff believe that earnotch has of it."""

    ward: str
    month: int
    has_dog_rows: bool
    versions: list[Version] = field(default_factory=list)

    @property
    def file(self) -> str:
        return f"releases/{self.ward} {month_label(self.month)}.csv"

    @property
    def dogs(self) -> int:
        return next((sum(one.days) for one in reversed(self.versions) if not one.is_retracted), 0)

    def as_csv(self, days: list[int]) -> str:
        dated = [(f"{month_label(self.month)}-{day:02}", dogs) for day, dogs in enumerate(days, 1)]
        if not self.has_dog_rows:
            return "date,ward,count\n" + "".join(f"{date},{self.ward},{dogs}\n" for date, dogs in dated)
        rows = (f"{date},{self.ward},{self.ward[0]}{date}-{n}\n" for date, dogs in dated for n in range(dogs))
        return "date,ward,dog_id\n" + "".join(rows)


class History:
    def __init__(self, root: Path, office: PostOffice, seed: int) -> None:
        self.office, self.random, self.tally = office, random.Random(seed), Counter[str]()
        self.programme = with_one_line_reports(Programme(root))
        self.programme.configure(office.settings() + "".join(itertools.starmap(recipient, READERS.items())))
        self.registers: list[Register] = []
        self.uploads = 0

    def live(self) -> Counter[str]:
        root = self.programme.root
        for month in MONTHS:
            before = self._believed()
            self._change_registers()
            self.add_registers(month)
            for stage in ("archiving", "storing", "anywhere"):
                self._kill(stage, run, root, month)
                found, after = self._found(), self._believed()
                self.tally["files half loaded"] += sum(found[key] not in (before[key], after[key]) for key in after)
            for stage in ("publishing", "mailing", "mailing"):
                self._kill(stage, run, root, month)
            run(root, month)
            self._compare(self._found())
            self._compare(self._published(month))
        discard_warehouse(self.programme.workspace)
        run(root, MONTHS[-1])
        self._compare(self._published(MONTHS[-1]))
        self._count_mail()
        return self.tally

    def add_registers(self, month: int) -> None:
        for ward in WARDS:
            self.registers.append(Register(ward, month, self.random.random() < 0.5))
            self._upload(self.registers[-1], self._days(8))

    def _days(self, days: int) -> list[int]:
        return [self.random.randint(1, 9) for _ in range(days)]

    def _change_registers(self) -> None:
        """Most retractions are of recent uploads, as in life."""
        by_age = sorted(self.registers, key=lambda one: one.versions[-1].upload)
        candidates = by_age[-6:] + self.random.sample(by_age[:-6], min(len(by_age[:-6]), 1))
        retracted = self.random.sample(candidates, min(len(candidates), 3))
        for register in retracted:
            version = self.random.choice(register.versions[-2:])
            for _ in range(self.random.choice((1, 1, 2))):
                self._retract(version)
        others = [one for one in self.registers if one not in retracted]
        for register in self.random.sample(others, min(len(others), 18)):
            self._send_again(register)

    def _send_again(self, register: Register) -> None:
        change, days = self.random.choice(("corrected", "grown", "copied")), list(register.versions[-1].days)
        self.tally["re-uploads"] += 1
        if change == "copied":
            self.uploads += 1
            content = register.as_csv(self.random.choice(register.versions).days)
            self._put(f"releases/attachment {self.uploads}.csv", content)
            return
        days += self._days(2 if change == "grown" else 0)
        while any(days == version.days for version in register.versions):
            days[self.random.randrange(len(days))] = self.random.randint(1, 9)
        self._upload(register, days)

    def _upload(self, register: Register, days: list[int]) -> None:
        self.uploads += 1
        register.versions.append(Version(self.uploads, days))
        self._put(register.file, register.as_csv(days))

    def _put(self, file: str, content: str) -> None:
        """Uploads are numbered in the order of their files' times."""
        self.programme.upload(file, content)
        os.utime(self.programme.root / "inbox" / file, (self.uploads, self.uploads))

    def _retract(self, version: Version) -> None:
        """Or undo it. Whoever sees the command die gives it again."""
        order = (self.programme.root, version.upload, version.is_retracted)
        if self.random.random() < 0.3:
            self._kill("retracting", _retract, *order)
        _retract(*order)
        version.is_retracted = not version.is_retracted
        self.tally["retractions"] += 1

    def _kill(self, stage: str, job: Callable[..., None], *arguments: Any) -> None:
        if kill(stage, self.random.random(), job, *arguments):
            self.tally.update(["kills", f"kills, {stage}"])

    def _believed(self) -> Counter[tuple[str, str]]:
        return Counter({(one.ward, month_label(one.month)): one.dogs for one in self.registers})

    def _found(self) -> Counter[tuple[str, str]]:
        rows = self.programme.table("stg_releases").join(self.programme.table("place_names"), on="place_id")
        return _by_ward_and_month(rows.select("zone", pl.col("date").dt.strftime("%Y-%m"), "dogs"))

    def _published(self, month: int) -> Counter[tuple[str, str]]:
        rows = pl.read_csv(self.programme.workspace.out(month) / "cohorts.csv").filter(pl.col("zone").is_in(WARDS))
        return _by_ward_and_month(rows.select("zone", "month", pl.col("released").fill_null(0)))

    def _compare(self, found: Counter[tuple[str, str]]) -> None:
        self.tally["dogs lost"] += (self._believed() - found).total()
        self.tally["dogs doubled"] += (found - self._believed()).total()

    def _count_mail(self) -> None:
        """A report whose fate earnotch could not know is never sent again, so it must be on record as uncertain."""
        messages = [(address, parsed(content)) for address, content in self.office.received]
        copies = Counter((to, one["Subject"], any(one.iter_attachments()) or text(one)) for to, one in messages)
        self.tally["messages"] += len(messages)
        self.tally["messages repeated"] += len(messages) - len(copies)
        record = [one for one in MailRecord(self.programme.workspace).deliveries if one.kind == "report"]
        doubtful = {(one.email, one.subject) for one in record if one.state == "uncertain"}
        arrived = {(to, subject) for to, subject, is_report in copies if is_report is True}
        self.tally["reports uncertain, and arrived"] += len(doubtful & arrived)
        self.tally["reports uncertain, and not arrived"] += len(doubtful - arrived)
        self.tally["reports lost in silence"] += len(READERS) * len(MONTHS) - len(arrived | doubtful)


def _by_ward_and_month(rows: pl.DataFrame) -> Counter[tuple[str, str]]:
    found = Counter[tuple[str, str]]()
    for ward, month, dogs in rows.iter_rows():
        found[ward, month] += dogs
    return found


def run(root: Path, month: int) -> None:
    """Forced, as retractions leave gaps that would hold the mail."""
    inbox.QUIET_SECONDS = 0
    logging.disable()
    workspace = Programme(root).workspace
    with pipeline.run_lock(workspace):
        pipeline.run_locked(workspace, month, report=True, order=Order(force=True))


def _retract(root: Path, upload: int, undo: bool) -> None:
    loading.retract(Programme(root).workspace, str(upload), undo)
