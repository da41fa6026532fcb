"""The steps from a table as it was typed to one with a row for each record."""

from earnotch.readers.grid import ROW
from earnotch.sheets.shaping import (
    instructions,
    leftovers,
    measures,
    not_released,
    other_animals,
    sexes,
    tallies,
    total_columns,
    unpivot,
)
from earnotch.sheets.shaping.date_choices import adopt_date, join_ranges
from earnotch.sheets.shaping.dating import complete_dates, find_date_parts
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.headings import take_headings
from earnotch.sheets.shaping.periods_across import periods_across, unpivot_periods
from earnotch.sheets.shaping.running_totals import drop_running_totals
from earnotch.sheets.shaping.total_rows import drop_total_rows
from earnotch.sheets.shaping.written_once import carry_years, fill_dittos, fill_down
from earnotch.sheets.shaping.zones_across import adopt_zone, name_rows, unpivot_zones


def tidy(draft: Draft, is_only_table: bool) -> None:
    instructions.read_as_told(draft)
    find_date_parts(draft)
    if draft.table.is_export:
        instructions.filter_rows(draft)
    elif not draft.cells.is_empty():
        _tidy_rows(draft)
    if not draft.cells.is_empty():
        complete_dates(draft, is_only_table)
        _tidy_columns(draft)


def _tidy_rows(draft: Draft) -> None:
    """Totals are found while the table is still as typed, since that is how they were added up."""
    adopt_date(draft)
    adopt_zone(draft)
    spread = periods_across(draft) if draft.needs_dates else {}
    draft.is_wide = bool(spread)
    fill_dittos(draft)
    take_headings(draft)
    labels = unpivot.measures_down(draft) if draft.needs_dates else None
    drop_total_rows(draft, labels)
    skipped = draft.cells[ROW].filter(instructions.skipped(draft)) if draft.layout.skip else ()
    fill_down(draft, labels)
    carry_years(draft)
    instructions.filter_rows(draft, skipped)
    join_ranges(draft)
    if draft.cells.is_empty() or not draft.needs_dates or not (spread or labels or draft.unknown_columns):
        return
    total_columns.find_sums(draft)
    if spread:
        unpivot_periods(draft, spread)
    else:
        total_columns.drop_shares(draft)
        drop_running_totals(draft)
    unpivot_zones(draft)
    if labels := labels or (unpivot.measures_down(draft) if draft.is_reshaped else None):
        unpivot.unpivot_measures(draft, labels)
    if draft.is_reshaped:
        instructions.read_as_told(draft)
    if spread:
        name_rows(draft)


def _tidy_columns(draft: Draft) -> None:
    not_released.recognise_by_values(draft)
    if draft.is_clinic:
        sexes.split_sexes(draft)
        sexes.read_ticks(draft)
        not_released.read_outcomes(draft)
    if draft.needs_dates:
        total_columns.drop_shares(draft)
        total_columns.find_sums(draft)
        drop_running_totals(draft)
    other_animals.drop_other_species(draft)
    tallies.read_tallies(draft)
    if draft.is_clinic and not draft.table.is_export:
        other_animals.doubt_mixed_total(draft)
        measures.choose_counts(draft)
        leftovers.drop_unfilled(draft)
        leftovers.drop_idle_days(draft)
        leftovers.drop_asides(draft)
