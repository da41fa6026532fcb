"""The schedule and the trigger, as `earnotch serve` deploys them and as prefect.yaml is told of them."""

import os
from pathlib import Path
from typing import Any
from uuid import UUID

from prefect.events import DeploymentEventTrigger, emit_event
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from earnotch.core.names import workspace_key
from earnotch.flows import unattended
from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.settings.clock import time_zone
from earnotch.settings.workspace import Workspace

UPLOAD_EVENT = "earnotch.inbox.settled"


def describe_workspace() -> dict[str, str]:
    """The build step of prefect.yaml, so that a work pool's deployments follow the workspace's own settings."""
    root = os.environ.get("EARNOTCH_WORKSPACE")
    if not root:
        raise UsageError(Message("commands.no_workspace_variable"))
    return describe(Workspace.open(Path(root)))


def describe(workspace: Workspace) -> dict[str, str]:
    return {
        "path": str(workspace.root),
        "name": workspace_key(workspace.root),
        "cron": workspace.settings.schedule.as_cron,
        "timezone": time_zone(workspace.settings).key,
        "inbox": f"earnotch.inbox.{workspace_key(workspace.root)}",
    }


async def deploy(workspace: Workspace, runner: Runner) -> UUID:
    """Returns the ID of the monthly deployment."""
    facts = describe(workspace)
    trigger = DeploymentEventTrigger(
        name=f"earnotch-uploads-{facts['name']}", expect={UPLOAD_EVENT}, match={"prefect.resource.id": facts["inbox"]}
    )
    shared: dict[str, Any] = {
        "name": facts["name"],
        "parameters": {"workspace": facts["path"]},
        "entrypoint_type": EntrypointType.MODULE_PATH,
    }
    schedule = Cron(facts["cron"], timezone=facts["timezone"])
    monthly = await unattended.monthly.ato_deployment(schedule=schedule, **shared)
    uploads = await unattended.uploads.ato_deployment(triggers=[trigger], **shared)
    monthly_id = await runner.aadd_deployment(monthly)
    await runner.aadd_deployment(uploads)
    return monthly_id


def emit_upload_event(workspace: Workspace) -> None:
    emit_event(UPLOAD_EVENT, {"prefect.resource.id": describe(workspace)["inbox"]})
