"""A workspace's name in Prefect."""

import hashlib
import re
from pathlib import Path


def workspace_key(root: Path) -> str:
    """Tells workspaces apart on a server that they share, in the characters that Prefect allows in any name."""
    name = "-".join(re.findall(r"[a-z0-9]+", root.name.lower()))[:30] or "workspace"
    return f"{name}-{hashlib.sha256(bytes(root)).hexdigest()[:6]}"
