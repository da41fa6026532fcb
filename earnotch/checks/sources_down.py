"""The sources that could not be read, as problems of the cities that they feed."""

from dataclasses import replace

import polars as pl

from earnotch.evaluation.results import Results
from earnotch.messages import Message
from earnotch.messages.problems import Problem, problem_table
from earnotch.settings.workspace import Workspace
from earnotch.uploads.pulls import pull_records


def with_sources_down(workspace: Workspace, results: Results) -> Results:
    settings, records, rows = workspace.settings, pull_records(workspace), []
    for source in settings.source:
        record = records.get(source.name)
        if not record or not record["failure"]:
            continue
        fed = set(results.inputs.filter(file=source.file)["city"])
        used = Message("checks.records_as_last_read" if fed else "checks.records_not_counted")
        if fed and record["read_at"]:
            used = Message("checks.records_as_read_on", date=record["read_at"][:10])
        named = settings.city_key(settings.layout_for(source.file).constants.get("city", ""))
        cities = [city for city in results.cities if city in fed or settings.city_key(city) == named]
        message = Message("checks.source_down", source=source.name, reason=record["failure"], records=used)
        problem = Problem("warning", "source_down", message, source.file, value=source.name)
        rows.append(problem_table([problem]).with_columns(cities=pl.Series([cities or None], dtype=pl.List(pl.String))))
    return replace(results, problems=pl.concat([*rows, results.problems], how="diagonal_relaxed")) if rows else results
