"""Prefect flows: what runs, in what order."""

import atexit
import gc

import earnotch.tasks  # noqa: F401  It gives Prefect its settings.

# The stack imports a million objects that never die. Searching them for garbage, and again at exit, takes seconds.
gc.set_threshold(100_000)
atexit.register(gc.freeze)
