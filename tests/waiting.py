"""Waiting for what other processes do, however busy the machine."""

import time

import psutil


def eventually(condition, what, seconds=300):
    """`what` is called for the message if the condition never holds."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, what()
        time.sleep(0.2)
    return result


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
