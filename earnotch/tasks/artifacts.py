"""A run's summary and problems, for Prefect's dashboard."""

import re

import polars as pl
from prefect.artifacts import create_markdown_artifact, create_table_artifact

from earnotch.core.months import month_label
from earnotch.core.names import workspace_key
from earnotch.settings.workspace import Workspace
from earnotch.tasks.step import Step
from earnotch.tasks.summary import RunSummary

_MOST_LISTED = 200
_GRAVITY = {"blocking": 0, "error": 1, "warning": 2}


@Step
def publish_artifacts(workspace: Workspace, summary: RunSummary) -> None:
    key, problems = workspace_key(workspace.root), summary.results.problems
    blocks = [f"# {_as_text(workspace.settings.programme.name)}, {month_label(summary.results.month)}"]
    for city, sentences in summary.headlines.items():
        blocks += [f"## {_as_text(city)}", _as_text(" ".join(sentences))]
    lines = (*summary.receipts[:_MOST_LISTED], summary.counts, *summary.mail_lines)
    blocks += ["## This run", "\n".join(f"- {_as_text(line)}" for line in lines)]
    create_markdown_artifact("\n\n".join(blocks), key=f"earnotch-summary-{key}")
    gravest = problems.sort(pl.col("severity").replace_strict(_GRAVITY, default=3), maintain_order=True)
    create_table_artifact(
        gravest.head(_MOST_LISTED).select("severity", "file", "row", "column", "value", "message").to_dicts(),
        key=f"earnotch-problems-{key}",
        description=f"Problems: {problems.height:,}. All are in problems.csv.",
    )


def _as_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>#|!&~])", r"\\\1", " ".join(text.split()))
