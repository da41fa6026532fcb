"""The state of a workspace, for the status command."""

from collections.abc import Mapping
from typing import Any

from earnotch.checks.snapshot import uploads_and_blocking
from earnotch.mail.record import Delivery, MailRecord
from earnotch.settings.workspace import Workspace
from earnotch.uploads.inbox import waiting_files
from earnotch.uploads.journal import Journal
from earnotch.uploads.pulls import pull_records


def workspace_status(workspace: Workspace) -> dict[str, Any]:
    uploads, blocking = uploads_and_blocking(workspace)
    months = sorted(path for path in (workspace.root / "out").glob("[0-9][0-9][0-9][0-9]-[0-9][0-9]") if path.is_dir())
    return {
        "programme": workspace.settings.programme.name,
        "running": workspace.is_locked("run"),
        "uploads": uploads,
        "rows_kept": sum(upload["rows_kept"] for upload in uploads if upload["status"] == "loaded"),
        "rows_set_aside": sum(upload["rows_set_aside"] for upload in uploads if upload["status"] == "loaded"),
        "waiting": waiting_files(workspace),
        "sources": _sources(workspace),
        "blocking": blocking,
        "reports": {month.name: sorted(path.name for path in month.glob("*.pdf")) for month in months},
        "mail": [_mail(delivery) for delivery in MailRecord(workspace).deliveries],
    }


def _sources(workspace: Workspace) -> list[dict[str, Any]]:
    records = pull_records(workspace)
    # A restored workspace has its pulls, but no record of the tries.
    archived = {upload.file: upload.received_at for upload in Journal(workspace).uploads}
    sources = []
    for source in workspace.settings.source:
        record: Mapping[str, Any] = records.get(source.name, {})
        read_at = record.get("read_at") or archived.get(source.file)
        tried = {key: record.get(key) for key in ("tried_at", "failure")}
        sources.append({"name": source.name, "file": source.file, "read_at": read_at} | tried)
    return sources


def _mail(delivery: Delivery) -> dict[str, Any]:
    shown = ("kind", "month", "email", "audience", "subject", "state", "at", "attempts", "reason", "file")
    stored = delivery.as_stored()
    return {key: stored[key] for key in shown} | {"cities": list(delivery.figures)}


def mail_lines(workspace: Workspace) -> list[str]:
    """The latest month's messages, and any older report that no later message has made good."""
    deliveries = MailRecord(workspace).deliveries
    reports = [delivery for delivery in deliveries if delivery.kind == "report"]
    month = max((delivery.month for delivery in reports), default="")
    latest = {(one.month, one.email, one.audience, city): one for one in reports for city in one.covers}
    standing = {delivery.number for delivery in latest.values()}
    shown = [
        delivery
        for delivery in deliveries
        if (delivery.month >= month and (delivery.state == "sent" or delivery.kind == "notice"))
        or (delivery.state != "sent" and delivery.number in standing)
    ]
    older = [f"Earlier messages, listed by --json: {len(deliveries) - len(shown):,}."] * (len(shown) < len(deliveries))
    return older + [delivery.describe() for delivery in shown]
