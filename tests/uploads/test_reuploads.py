"""The re-upload rules, each through the real loading and warehouse."""

import hashlib
import os
from datetime import datetime

import polars as pl
import pytest

from earnotch.messages.errors import UsageError
from earnotch.sql.warehouse import discard_warehouse
from earnotch.uploads import loading
from earnotch.uploads.journal import Journal, archived
from tests.spreadsheets import workbook


def totals(*rows):
    """Each row is "MM-DD count", in 2025."""
    return "date,zone,count\n" + "".join("2025-{},North,{}\n".format(*row.split()) for row in rows)


def counted(programme):
    rows = programme.table("stg_releases").sort("date", "dogs")
    return [f"{day:%m-%d} {dogs}" for day, dogs in rows.select("date", "dogs").rows()]


def send(programme, name, content):
    programme.upload(f"releases/{name}", content).load()


def checks(programme):
    return programme.table("open_problems").select("check", "severity").rows()


def changes(programme):
    return programme.table("upload_status").select("status", "added", "replaced").rows()


MARCH = ("03-01 5", "03-08 6", "03-15 7", "03-22 8", "03-29 9")
APRIL = ("04-02 1", "04-09 2", "04-16 3")


def test_the_same_content_changes_nothing_under_any_name(programme):
    send(programme, "a.csv", totals(*MARCH))
    assert programme.load() == 0
    send(programme, "old/Copy of a.csv", totals(*MARCH))
    send(programme, "a.xlsx", workbook({"S": [line.split(",") for line in totals(*reversed(MARCH)).split()]}))
    assert counted(programme) == list(MARCH)
    assert changes(programme) == [("loaded", 5, 0), ("copy", 0, 0), ("loaded", 0, 0)]


def test_identical_rows_are_two_dogs_unless_they_share_an_id(programme):
    send(programme, "a.csv", "date,sex\n2025-03-01,F\n2025-03-01,F\n")
    send(programme, "b.csv", "date,dog_id\n2025-04-01,7\n2025-04-01,7\n")
    send(programme, "c.csv", "date,record_id\n2025-05-01,7\n2025-05-01,7\n")
    assert counted(programme) == ["03-01 1", "03-01 1", "04-01 1", "05-01 1"]


def test_a_grown_file_adds_only_its_new_rows_even_when_back_dated_and_re_sorted(programme):
    late = ("03-02 1", "03-08 2", "03-20 3")
    send(programme, "a.csv", totals(*MARCH))
    send(programme, "b.csv", totals(*sorted(MARCH + late + APRIL, reverse=True)))
    assert counted(programme) == sorted(MARCH + late + APRIL)
    assert changes(programme)[1] == ("loaded", 6, 0)
    assert checks(programme) == []


def test_a_correction_corrects_and_the_next_export_erases_nothing(programme):
    send(programme, "export.csv", totals(*MARCH))
    send(programme, "export.csv", totals(*APRIL))
    assert counted(programme) == list(MARCH + APRIL)
    corrected = ("03-01 50", "03-15 7", "03-22 8", "03-29 9")
    send(programme, "export.csv", totals(*corrected))
    assert counted(programme) == list(corrected + APRIL)
    assert changes(programme)[2] == ("loaded", 1, 2)


@pytest.mark.parametrize("typo", ["01-16 3", "03-01 3", "03-10 3", "03-27 3"])
def test_one_mistyped_date_does_not_wipe_history_and_can_be_put_right(programme, typo):
    send(programme, "export.csv", totals(*MARCH))
    send(programme, "export.csv", totals(*APRIL[:2], typo, "04-23 4"))
    assert counted(programme) == sorted((*MARCH, *APRIL[:2], typo, "04-23 4"))
    assert checks(programme) == [("stray_date", "warning")]
    send(programme, "export.csv", totals(*APRIL, "04-23 4"))
    assert counted(programme) == [*MARCH, *APRIL, "04-23 4"]
    assert checks(programme) == []


def test_a_mistyped_late_date_in_a_correction_spares_the_months_between(programme):
    send(programme, "export.csv", totals(*MARCH))
    send(programme, "export.csv", totals(*APRIL))
    send(programme, "export.csv", totals(*MARCH[:2], "08-15 7", *MARCH[3:]))
    assert counted(programme) == [*MARCH[:2], *MARCH[3:], *APRIL, "08-15 7"]


def test_a_monthly_total_and_its_daily_records_replace_each_other(programme):
    send(programme, "export.csv", "date,zone,count\n2025-03,North,30\n")
    send(programme, "export.csv", totals(*MARCH[1:]))
    assert counted(programme) == list(MARCH[1:])
    send(programme, "export.csv", "date,zone,count\n2025-03,North,31\n")
    assert counted(programme) == ["03-01 31"]


def test_a_record_id_replaces_its_record_across_names_and_dates(programme):
    send(programme, "a.csv", "record_id,date,count\nr1,2025-03-01,5\nr2,2025-03-02,6\n")
    send(programme, "fix.csv", "record_id,date,count\nr1,2025-06-01,4\n")
    assert counted(programme) == ["03-02 6", "06-01 4"]


def test_a_dog_whose_date_is_corrected_is_not_its_own_recapture(programme):
    rest = "B,2025-03-02\nC,2025-03-03\nD,2025-03-04\n"
    send(programme, "a.csv", f"dog_id,date\nA,2025-03-01\n{rest}")
    send(programme, "a.csv", f"dog_id,date\nA,2025-03-03\n{rest}")
    assert counted(programme) == ["03-02 1", "03-03 1", "03-03 1", "03-04 1"]
    send(programme, "a.csv", "dog_id,date\nA,2025-09-01\n")
    assert programme.table("clinic_records").filter("is_new_mark")["dogs"].sum() == 4
    assert programme.table("repeat_visits")["dog_id"].to_list() == ["A"]


def test_earlier_bytes_sent_again_change_nothing_and_say_how_to_go_back(programme):
    for rows in (["03-01 5"], ["03-01 6"], ["03-01 5"]):
        send(programme, "a.csv", totals(*rows))
    assert counted(programme) == ["03-01 6"]
    assert checks(programme) == [("old_version", "warning")]
    loading.retract(programme.workspace, "2")
    programme.load()
    assert (counted(programme), checks(programme)) == (["03-01 5"], [])


def test_a_stale_copy_does_not_undo_a_correction(programme):
    send(programme, "a.csv", "record_id,date,count\nr1,2025-03-01,5\nr2,2025-03-02,6\n")
    send(programme, "a.csv", "record_id,date,count\nr1,2025-03-01,4\nr2,2025-03-02,6\n")
    send(programme, "backup.csv", "record_id,date,count\nr1,2025-03-01,5\nr2,2025-03-02,6\n")
    assert counted(programme) == ["03-01 4", "03-02 6"]


def test_two_clinics_in_one_zone_on_one_day_both_count(programme):
    send(programme, "a.csv", totals("03-01 5", "03-02 6"))
    send(programme, "b.csv", totals("03-01 5", "03-02 9"))
    assert counted(programme) == ["03-01 5", "03-01 5", "03-02 6", "03-02 9"]
    assert checks(programme) == [("possible_duplicates", "warning")]


def test_a_small_clinic_is_not_swallowed_by_a_large_one(programme):
    days = [f"2025-03-{day:02}" for day in range(1, 9)]
    send(programme, "small.csv", "date,sex\n" + "".join(f"{day},F\n" for day in days))
    send(programme, "large.csv", "date,sex\n" + "".join(f"{day},{sex}\n" for day in days for sex in "MFFMF"))
    assert len(counted(programme)) == 48


def test_two_teams_presses_on_one_day_both_count_though_one_has_more_of_each(programme):
    for name, presses in (("a", "ynyny"), ("b", "nnyynyy")):
        programme.upload(f"counters/{name}.csv", "date,marked\n" + "".join(f"2025-03-04,{p}\n" for p in presses)).load()
    assert programme.table("stg_sightings").height == 12


def test_clinics_named_in_a_column_or_a_layout_are_never_taken_for_each_other(programme):
    programme.configure('[[layout]]\nfiles = "releases/*/*"\nconstants = { clinic = "{folder}" }\n')
    for name in ("east/m.csv", "west/m.csv", "west/m (1).csv"):
        send(programme, name, totals(*MARCH))
    assert changes(programme) == [("loaded", 5, 0), ("loaded", 5, 0), ("copy", 0, 0)]
    assert checks(programme) == [("possible_duplicates", "warning")]


def test_a_correction_under_another_name_is_flagged_and_blocks(programme):
    rows = [f"03-{day:02} {day}" for day in range(1, 31)]
    send(programme, "march.csv", totals(*rows))
    send(programme, "march final.csv", totals("03-01 99", *rows[1:]))
    assert checks(programme) == [("possible_duplicates", "blocking")]
    loading.retract(programme.workspace, "march.csv")
    assert (len(counted(programme)), checks(programme)) == (30, [])


def test_versions_that_arrive_together_are_taken_oldest_first(programme):
    for name, count, written in (("a.csv", 6, 2000), ("b.csv", 5, 1000)):
        programme.upload(f"releases/{name}", f"record_id,date,count\nr1,2025-03-01,{count}\n")
        os.utime(programme.root / "inbox/releases" / name, (written, written))
    programme.load()
    assert counted(programme) == ["03-01 6"]


def test_retract_restores_what_was_replaced_and_undo_reverses_it(programme):
    send(programme, "a.csv", totals("03-01 5"))
    send(programme, "a.csv", totals("03-01 6"))
    loading.retract(programme.workspace, "inbox/releases/a.csv")
    send(programme, "again.csv", totals("03-01 6"))
    assert counted(programme) == ["03-01 5"]
    assert checks(programme) == [("copy_of_retracted", "warning")]
    loading.retract(programme.workspace, "2", undo=True)
    assert (counted(programme), checks(programme)) == (["03-01 6"], [])
    with pytest.raises(UsageError, match="no upload"):
        loading.retract(programme.workspace, "9")


def test_retracting_an_early_version_keeps_the_rows_of_the_grown_one(programme):
    send(programme, "a.csv", totals(*MARCH))
    send(programme, "b.csv", totals(*MARCH, *APRIL))
    loading.retract(programme.workspace, "1")
    assert counted(programme) == list(MARCH + APRIL)


def test_rebuild_equals_the_warehouse_that_grew_step_by_step(programme):
    send(programme, "a.csv", totals(*MARCH))
    send(programme, "a.csv", totals("03-01 50", *MARCH[1:], "13-45 1"))
    send(programme, "b.csv", totals(*APRIL))
    send(programme, "b.csv", totals("04-02 100"))
    send(programme, "bad.csv", "%PDF")
    send(programme, "copy.csv", totals(*MARCH))
    loading.retract(programme.workspace, "4")
    (programme.root / "inbox/releases/a.csv").unlink()
    programme.load()
    views = ("stg_releases", "upload_status", "open_problems")
    before = [sorted(programme.table(view).rows(), key=str) for view in views]
    discard_warehouse(programme.workspace)
    assert programme.load() == 6
    assert [sorted(programme.table(view).rows(), key=str) for view in views] == before


def test_a_refused_file_blocks_until_it_is_mended_removed_or_reverted(programme):
    send(programme, "a.csv", totals(*MARCH))
    for mend in (
        lambda: programme.upload("releases/a.csv", totals(*MARCH)),
        lambda: programme.upload("releases/a.csv", totals(*APRIL)),
        (programme.root / "inbox/releases/a.csv").unlink,
    ):
        send(programme, "a.csv", f"%PDF {len(changes(programme))}")
        programme.load()
        assert checks(programme) == [("file_refused", "blocking")]
        mend()
        programme.load()
        assert checks(programme) == []
    assert counted(programme) == list(MARCH + APRIL)


def test_a_changed_setting_re_reads_exactly_the_files_that_it_bears_on(programme):
    base = '[programme]\nname = "T"\ncity = "Testpur"\n'
    programme.configure("", base)
    programme.upload("releases/plain.csv", "date,zone\n2025-01-05,North\n")
    programme.upload("releases/typed.csv", "date,zone\n03/02/2025,South\n")
    programme.upload("releases/stamped.csv", "date,zone\n2025-03-31T20:00:00Z,Nth\n")
    programme.upload("releases/odd.csv", "when,zone\n2025-05-05,East\n")
    assert (programme.load(), counted(programme)) == (4, ["01-05 1", "03-31 1"])
    for setting, files_read in (
        ('[[layout]]\nfiles = "odd.csv"\ncolumns = { date = "when" }\n', 1),
        ('date_order = "dmy"\n', 1),
        ('timezone = "Asia/Kolkata"\n', 1),
        ('[[city]]\nname = "Testpur"\nzone_aliases = { Nth = "North" }\n', 1),
        ("[estimate]\nsurvival = 0.6\n", 0),
    ):
        base = base + setting if setting[0] == "[" else base.replace("city =", f"{setting}city =")
        programme.configure("", base)
        assert programme.load() == files_read, setting
    assert counted(programme) == ["01-05 1", "02-03 1", "04-01 1", "05-05 1"]
    assert programme.table("place_names").sort("zone")["zone"].to_list() == [None, "North", "South"]


def test_a_snapshot_replaces_everything_that_its_source_no_longer_holds(programme):
    for rows in (MARCH, MARCH[1:4], MARCH, (), APRIL):
        content, journal = totals(*rows).encode(), Journal(programme.workspace)
        sha256 = hashlib.sha256(content).hexdigest()
        programme.workspace.write(archived(programme.workspace, sha256), content)
        journal.add("releases", "releases/form.pulled", sha256, len(content), datetime.now(), is_snapshot=True)
        journal.save()
        programme.load()
        assert counted(programme) == list(rows)
    assert programme.table("open_problems").filter(pl.col("check") == "stray_date").is_empty()


def test_a_rebuild_under_the_wrong_settings_loses_nothing(programme):
    mapping = '[[layout]]\nfiles = "*"\ncolumns = { date = "when" }\n'
    programme.configure(mapping)
    send(programme, "a.csv", "when\n2025-03-01\n")
    (programme.root / "inbox/releases/a.csv").unlink()
    programme.configure("")
    discard_warehouse(programme.workspace)
    assert (programme.load(), programme.load(), checks(programme)) == (1, 0, [("file_refused", "blocking")])
    programme.configure(mapping)
    assert (programme.load(), counted(programme)) == (1, ["03-01 1"])
