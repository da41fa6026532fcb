import gc
import os
import shutil

import pytest
from hypothesis import settings

from earnotch.intake import inbox
from tests.programme import DATA, Programme

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

# Tests write whole files, so they need not wait for them to settle; and they never use a developer's own server.
inbox.QUIET_SECONDS = 0
os.environ.pop("PREFECT_API_URL", None)
gc.set_threshold(100_000)


def pytest_collection_modifyitems(items):
    """Tests that start servers go first, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: not (item.path.parent.name == "flows" or item.path.name == "test_running.py"))


@pytest.fixture
def programme(tmp_path):
    return Programme(tmp_path / "workspace")


@pytest.fixture(scope="session")
def jamshedpur(tmp_path_factory):
    """A loaded copy, shared between tests: do not change it."""
    if not DATA.is_dir():
        pytest.skip("the public data is not in ../shared/data")
    root = tmp_path_factory.mktemp("jamshedpur")
    shutil.copytree(DATA / "jamshedpur", root, dirs_exist_ok=True, copy_function=shutil.copyfile)
    for folder in (root, *root.rglob("*")):
        folder.chmod(0o755)
    loaded = Programme(root)
    loaded.load()
    return loaded
