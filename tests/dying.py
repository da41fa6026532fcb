"""Intake in a process of its own, which can send itself SIGKILL at a chosen moment."""

import itertools
import multiprocessing
import os
import signal
from contextlib import contextmanager

from earnotch.sql.warehouse import Warehouse
from earnotch.uploads import inbox, loading
from tests.programme import Programme


def start_loading(root, fatal_moment=None):
    # Forking from a server that has done the imports makes a process cheap enough to kill by the dozen.
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__])
    process = context.Process(target=_load, args=(root, fatal_moment))
    process.start()
    return process


def _load(root, fatal_moment):
    """A moment comes before each file is put in place, before each insert, and on both sides of each commit."""
    moments = itertools.count(1)

    def pass_moment():
        if next(moments) == fatal_moment:
            os.kill(os.getpid(), signal.SIGKILL)

    def mortal(function):
        return lambda *arguments: (pass_moment(), function(*arguments))[1]

    @contextmanager
    def transaction(warehouse, whole=Warehouse.transaction):
        with whole(warehouse):
            yield
            pass_moment()
        pass_moment()

    os.fsync, Warehouse.insert, Warehouse.transaction = mortal(os.fsync), mortal(Warehouse.insert), transaction
    inbox.QUIET_SECONDS = loading._JOB_SECONDS = 0
    programme = Programme(root)
    with programme.workspace.lock("run"):
        programme.load()
