import os
import shutil

import pytest
from hypothesis import settings

from earnotch.flows.runtime.session import prefect_session
from earnotch.uploads import inbox
from tests.programme import DATA, Programme
from tests.pseudo_language import pseudo_language  # noqa: F401

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

# Tests write whole files, so they need not wait for them to settle; and they never use a developer's own server.
inbox.QUIET_SECONDS = 0
os.environ.pop("PREFECT_API_URL", None)


def pytest_collection_modifyitems(items):
    """Tests that start servers go first, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: not ("flows" in item.path.parts[-3:] or item.path.name == "test_running.py"))


@pytest.fixture
def programme(tmp_path):
    return Programme(tmp_path / "workspace")


@pytest.fixture
def warm_server():
    """The variables that lead another process to this one's private Prefect server, so that it need start none."""
    with prefect_session(verbose=True):
        return {name: value for name, value in os.environ.items() if name.upper().startswith(("PREFECT_", "NO_PROXY"))}


@pytest.fixture(scope="session")
def public_data():
    """In CI a test that cannot have it fails, as a skip would pass unseen."""
    if not DATA.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the public data is not in ../shared/data")
    return DATA


@pytest.fixture(scope="session")
def jamshedpur(tmp_path_factory, public_data):
    """A loaded copy, shared between tests: do not change it."""
    root = tmp_path_factory.mktemp("jamshedpur")
    shutil.copytree(public_data / "jamshedpur", root, dirs_exist_ok=True, copy_function=shutil.copyfile)
    for folder in (root, *root.rglob("*")):
        folder.chmod(0o755)
    loaded = Programme(root)
    loaded.load()
    return loaded
