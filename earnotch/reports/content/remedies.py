"""For each `check`, what is wrong and what to do about it."""

from functools import cache
from typing import NamedTuple

from earnotch.messages.language import Language


class Wording(NamedTuple):
    what: str
    """A phrase that can stand in a list."""
    remedy: str


@cache
def wordings(t: Language) -> dict[str, Wording]:
    return {
        check: Wording(*words)
        for check, words in (_of_files(t) | _of_months(t) | _of_the_model(t) | _of_surveys(t)).items()
    }


def _of_files(t: Language) -> dict[str, tuple[str, str]]:
    correct = t("Correct the file and upload it again under the same name.")
    respell = t("Correct the name in the file, or list it in the settings.")
    return {
        "file_refused": (t("a file that could not be read"), correct),
        "question": (
            t("a file that can be read in more than one way"),
            t("Answer the question on the web page, or with a [[layout]] in the settings."),
        ),
        "total_disagrees": (t("a total that differs from the sum of its parts"), correct),
        "other_species": (t("other animals, which were left out"), t("Nothing is needed, unless they are dogs.")),
        "read_differently": (
            t("a file that this version of earnotch reads differently"),
            t("Check its new total against the file."),
        ),
        "places_apart": (
            t("a register and counts that have no zone in common"),
            t("Match the names with zone_aliases in the settings, or set pool_zones = true."),
        ),
        "years_apart": (
            t("a register that ends years before the last count"),
            t("Upload the later releases or, if the dates are in another calendar, set calendar in a [[layout]]."),
        ),
        "still_copying": (t("a file that was still being copied"), t("Nothing is needed: the next run will read it.")),
        "sheet_not_read": (
            t("a sheet that was not read"),
            t("If it holds records, give it the same headers as the other sheets."),
        ),
        "mostly_set_aside": (t("a file most of whose rows could not be used"), correct),
        "row_set_aside": (t("a row that could not be used"), correct),
        "value": (t("a detail that was unreadable or looks wrong"), correct),
        "much_replaced": (
            t("a small file that replaced many records"),
            t("If the file only adds records, retract it and upload it under a new name."),
        ),
        "possible_duplicates": (
            t("files that seem to hold the same dogs"),
            t("If they are the same dogs, retract one of the uploads."),
        ),
        "same_source": (
            t("files read as versions of one"),
            t("If they hold different dogs, give them clearly different names."),
        ),
        "stray_date": (t("a date far from the rest of its file"), correct),
        "old_version": (
            t("a file that went back to earlier content"),
            t("If the earlier content is right, retract the later upload."),
        ),
        "copy_of_retracted": (t("a copy of a withdrawn file"), t("If it should count, undo the retraction.")),
        "unread_columns": (
            t("columns that were not recognised"),
            t("If one of them is needed, name it in a [[layout]] in the settings."),
        ),
        "encoding": (
            t("text whose encoding had to be guessed"),
            t("If names look wrong, save the file as UTF-8 and upload it again."),
        ),
        "no_timezone": (
            t("timestamps with no time zone in the settings"),
            t("Set timezone under [programme] in the settings."),
        ),
        "zone_spelling": (t("a zone’s name that may be misspelt"), respell),
        "city_spelling": (t("a city’s name that may be misspelt"), respell),
        "unknown_zone": (t("a zone that the settings do not list"), respell),
        "source_down": (
            t("a source that could not be reached"),
            t("Check the connection, the address and the password. Its earlier records still count."),
        ),
    }


def _of_months(t: Language) -> dict[str, tuple[str, str]]:
    pool = t("Add the zones to the file, or set pool_zones = true to estimate the city as a whole.")
    return {
        "missing_month": (
            t("months with no clinic records"),
            t("Upload them or, if no dogs were released, a row for each month with a count of 0."),
        ),
        "releases_jump": (
            t("far more releases than usual"),
            t("Look for a mistyped number, or the same dogs in two files."),
        ),
        "doubled_records": (
            t("clinic records that seem to be entered twice"),
            t("If they are the same dogs, retract one of the uploads."),
        ),
        "count_slip": (
            t("a count that is far too large"),
            t("Correct the file and upload it again under the same name."),
        ),
        "releases_drop": (t("far fewer releases than usual"), t("Check that every clinic’s records were uploaded.")),
        "reused_tags": (t("tag numbers used for more than one dog"), t("If they are new dogs, give them new numbers.")),
        "unzoned_releases": (t("releases with no zone"), pool),
        "unzoned_sightings": (t("counts with no zone"), pool),
        "too_many_marked": (
            t("more notched dogs seen than can be alive"),
            t("Look for missing releases, a wrong zone or a mistyped count."),
        ),
        "marks_without_releases": (
            t("notched dogs seen where none were released"),
            t("Upload the earlier releases, or check the spelling of the zone."),
        ),
        "total_overlaps_days": (
            t("a monthly total beside daily records of the same month"),
            t("If they are the same dogs, retract one of the uploads."),
        ),
        "catch_imbalance": (
            t("dogs caught but not accounted for"),
            t("Check each month’s figures against the kennel book."),
        ),
        "silent_team": (t("a team that sent no counts"), t("If dogs were counted, upload the logs.")),
        "stuck_counter": (
            t("the same counts day after day"),
            t("Test the counter, and take the faulty days out of the logs."),
        ),
        "dead_button": (
            t("a team that counted only one kind of dog"),
            t("Test the counter, and take the faulty days out of the logs."),
        ),
        "checks_failed": (t("a check that could not be run"), t("Show this to whoever looks after earnotch.")),
    }


def _of_surveys(t: Language) -> dict[str, tuple[str, str]]:
    return {
        "methods_clash": (t("a survey that disagrees with the ear-notch estimate"), t("Check the records of both.")),
        "rounds_differ": (
            t("routes counted at another hour or in other weather than before"),
            t("Count at the same hour, and in usual weather."),
        ),
        "observers_differ": (
            t("observers whose counts of the same routes differ"),
            t("Have them count a route together once."),
        ),
        "no_dates": (t("a capture study whose periods have no dates"), t("Give them in a column named period_dates.")),
    }


def _of_the_model(t: Language) -> dict[str, tuple[str, str]]:
    return {
        "marks_before_register": (
            t("notched dogs from before the register began"),
            t("Upload the older records, other organisations’ too."),
        ),
        "unrecorded_marks": (
            t("notched dogs that are not in the register"),
            t("Upload the records of those months, other organisations’ too."),
        ),
        "teams_bias": (
            t("teams and street surveys that see different shares notched"),
            t("The estimate allows for it. Keep counting on fixed routes."),
        ),
        "observer_jump": (
            t("a sudden change in the dogs seen on every route"),
            t("Record who counted each survey, in a column named observer."),
        ),
        "unknown_silence_zone": (
            t("a zone in [[estimate.silence]] that has no records"),
            t("Correct its name in the settings."),
        ),
        "wide_limits": (
            t("records too few for a narrow range"),
            t("The report’s first page says what would narrow it most."),
        ),
        "fit_failed": (
            t("records to which the model could not be fitted"),
            t("Show this to whoever looks after earnotch."),
        ),
        "sources_contradict": (
            t("a register and counts that contradict each other"),
            t("Look for missing releases, a wrong zone or a mistyped count."),
        ),
    }
