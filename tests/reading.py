"""Reading one file as `earnotch check` does, without starting a process."""

import tomllib
from datetime import date

import polars as pl

from earnotch.messages.questions import UnansweredError
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings import Settings
from earnotch.sheets.reading import read_batch
from earnotch.values.places import Gazetteer


class Read:
    """`settings` continue the [programme] table, which has no date_order."""

    def __init__(self, content, kind="releases", settings="", name="file", today=date(2026, 1, 1)):
        text = f'[programme]\nname = "T"\ncity = "Testpur"\ntimezone = "Asia/Kolkata"\n{settings}'
        parsed = Settings.model_validate(tomllib.loads(text))
        content = content.encode() if isinstance(content, str) else content
        self.batch = read_batch(content, f"{kind}/{name}", KINDS[kind], parsed, Gazetteer(parsed), today)
        places = self.batch.places.select(city="city_name", zone="zone_name")[self.batch.rows["spelling"]]
        self.records = self.batch.rows.hstack(places).with_columns(pl.col("date").cast(pl.String))
        self.problems = self.batch.problems

    def rows(self, *columns):
        return self.records.select(columns).rows()

    @property
    def released(self):
        """By zone and month."""
        rows = self.records.filter(pl.col("count") > 0, outcome="released").filter(pl.col("procedure") != "recaptured")
        totals = rows.group_by("zone", pl.col("date").str.head(7)).agg(pl.sum("count"))
        return {(zone, month): dogs for zone, month, dogs in totals.rows()}

    def total(self, *columns):
        return self.records.select(pl.sum(*columns)).row(0)


def questions_about(content, kind="releases", settings="", name="file"):
    try:
        return Read(content, kind, settings, name).batch.questions
    except UnansweredError as error:
        return error.questions


def layout(text):
    return f'[[layout]]\nfiles = "*"\n{text}\n'
