"""A full disk, a damaged warehouse, a kill and a machine that is off: someone hears of each."""

import errno
import os
import shutil

import pytest

from earnotch.flows import pipeline, unattended
from earnotch.flows.runtime.heartbeat import Heartbeat
from earnotch.messages.errors import EarnotchError, message_for
from tests.post_office import LAST_MONTH, PostOffice, counts, recipient, text, with_records
from tests.services import Service


@pytest.fixture
def office(programme):
    with PostOffice() as office:
        programme.configure(office.settings() + recipient("m", "manager"))
        yield office


def test_a_full_disk_is_named_and_told_once(programme, office, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with_records(programme).load()
    programme.upload("counters/late.csv", counts(day=20))
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        for _ in range(2):
            with pytest.raises(OSError) as error:
                pipeline.run_locked(programme.workspace, LAST_MONTH, report=False)
            unattended.tell(str(programme.root), message_for(error.value))
    [notice] = office.to("m")
    assert str(programme.workspace.archive) in text(notice) and "No space left on device" in text(notice)
    assert programme.load() == 1


def test_a_truncated_warehouse_points_to_rebuild(programme):
    with_records(programme).load()
    whole = programme.workspace.warehouse.read_bytes()
    for share in (0, 0.002, 0.3, 0.7):
        programme.workspace.warehouse.write_bytes(whole[: int(share * len(whole))])
        with pytest.raises(EarnotchError, match="earnotch rebuild"):
            programme.results("2025-03")


def test_a_run_that_left_its_mark_is_told_of_once(programme, office):
    root = str(programme.root)
    programme.workspace.state.mkdir()
    unattended.tell_if_killed(root)
    assert office.names == []
    unattended.running_mark(root).touch()
    for _ in range(2):
        unattended.tell_if_killed(root)
    [notice] = office.to("m")
    assert "was killed" in text(notice)


def test_the_heartbeat_is_sent_only_if_asked_for_and_stops_when_the_disk_is_full(programme, office, monkeypatch):
    with Service() as monitor:
        monitor.interruptions = [(200, b"OK")] * 9
        Heartbeat().beat_if_due(programme.workspace)
        beat = f'[schedule]\nheartbeat_url = "{monitor.url}/key"\n'
        heartbeat = Heartbeat()
        programme.configure(office.settings() + recipient("m", "manager") + beat)
        for _ in range(2):
            heartbeat.beat_if_due(programme.workspace)
        usage = shutil.disk_usage(programme.root)
        monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=0))
        Heartbeat().beat_if_due(programme.workspace)
    assert [request.path for request in monitor.requests] == ["/key"]
    assert f"{programme.root}: No space left" in text(office.to("m")[0])
