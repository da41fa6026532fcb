"""Calculators that read a capture-recapture study from a file."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from earnotch.cli.calc.files import NEW_FILE, chosen, read_records, survey_file, together
from earnotch.cli.calc.output import UNEVEN_NOTE, json_option, show_result
from earnotch.core.names import zone_key
from earnotch.messages import Message
from earnotch.messages.errors import UsageError

if TYPE_CHECKING:
    import polars as pl

    from earnotch.evaluation.surveys.studies import Study

_MODELS = {name: name for name in ("M0", "Mt", "Mb", "Mh-jackknife", "Mh-chao", "Mth")}
_MODELS |= {"Mh": "Mh-jackknife", "jackknife": "Mh-jackknife", "chao": "Mh-chao"}

_study_options = together(
    survey_file,
    click.option("--zone", help="One study area of the file. [default: all together]"),
    click.option("--period", type=click.IntRange(1), help="One period, where headers such as P2S1 give several."),
)


def _of_zones(rows: "pl.DataFrame", wanted: Sequence[str], file: Path, notes: list[str]) -> "pl.DataFrame":
    zones = {zone_key(name): name for name in rows["zone"].drop_nulls().unique().sort()}
    for zone in wanted:
        if zone_key(zone) not in zones:
            names = list(zones.values()) or "none"
            raise UsageError(Message("calculators.unknown_zone", file=file.name, zone=zone, zones=names))
    if not wanted and len(zones) > 1:
        notes.append(f"The file's {len(zones)} zones were taken together. Choose one with --zone.")
    keys = set(map(zone_key, wanted))
    return rows.filter([zone_key(name or "") in keys for name in rows["zone"]]) if wanted else rows


def _read(
    file: Path, survey: str | None, workspace: Path | None, zone: str | None, period: int | None, is_closed: bool = True
) -> tuple["Study", list[str]]:
    from earnotch.evaluation.surveys.studies import Study, read_study, studies

    rows, notes = read_records(file, "captures", workspace), list[str]()
    study = read_study(chosen(studies(_of_zones(rows, [zone] if zone else [], file, notes)), survey, notes).rows)
    if period and period > len(study.periods):
        raise UsageError(Message("calculators.unknown_period", file=file.name, period=period))
    if is_closed and not period and len(study.periods) > 1:
        notes.append(
            f"Caution: The file's {len(study.periods)} periods were taken together, so this counts dogs that were "
            "there at any time. For the number at one time, choose a --period or use jolly-seber."
        )
    return Study((study.periods[period - 1],)) if period else study, notes


def _shares(study: "Study") -> dict[str, Any]:
    return {f"{group}_share": share for group, share in study.shares.items()}


def _series(name: str, summary: str) -> click.Command:
    @click.command(name, help=f"{summary}\n\nFILE holds daily tallies or capture histories.")
    @_study_options
    @click.option("--plot", type=NEW_FILE, help="Draw the check of assumptions to this .png, .svg or .pdf file.")
    @json_option
    def command(plot: Path | None, as_json: bool, **source: Any) -> None:
        from earnotch import estimators

        study, notes = _read(**source)
        result = getattr(estimators, name)(*study.tallies)
        if plot:
            from earnotch.reports.charts.survey_charts import draw_marked_shares

            draw_marked_shares(result, plot)
        show_result(result, as_json, notes=[*notes, UNEVEN_NOTE], **_shares(study))

    return command


schnabel = _series("schnabel", "Several days, marking each new dog.")
beck = _series("beck", "Several days of photographs: Schnabel, less its bias.")
schumacher = _series("schumacher", "Several days, by regression, with a check of its line.")


@click.command()
@_study_options
@click.option(
    "--model",
    type=click.Choice(list(_MODELS), case_sensitive=False),
    metavar="M0|Mt|Mb|Mh-jackknife|Mh-chao|Mth",
    help="Detection is constant, or varies by day, after first sighting, by dog, or by day and dog. "
    "[default: the best supported]",
)
@json_option
def closed(model: str | None, as_json: bool, **source: Any) -> None:
    """Models M0, Mt, Mb, Mh and Mth on capture histories.

    FILE holds a 0/1 column for each occasion, a "ch" column, a row for each sighting, or Program MARK's .inp format.
    """
    from earnotch import estimators

    study, notes = _read(**source)
    if model:
        show_result(estimators.closed(study.histories, _MODELS[model]), as_json, notes=notes, **_shares(study))
        return
    fits = estimators.compare_closed(study.histories)
    table = [{name: getattr(fit, name) for name in ("model", "estimate", "lower", "upper", "aic")} for fit in fits]
    is_widened = any(fit.model == "Mth" for fit in fits)
    notes.append("The limits span those of Mth, in case some dogs are easier to see." if is_widened else UNEVEN_NOTE)
    show_result(fits[0], as_json, notes=notes, **_shares(study), models=table)


@click.command("jolly-seber")
@_study_options
@json_option
def jolly_seber(as_json: bool, **source: Any) -> None:
    """Capture histories of dogs that come and go.

    Where FILE has several periods, each is one occasion.
    """
    from earnotch import estimators

    study, notes = _read(**source, is_closed=False)
    result = estimators.jolly_seber(study.open_histories)
    show_result(result, as_json, f"Dogs on occasion {result.occasion}", [*notes, UNEVEN_NOTE])


def _numbers(context: click.Context, option: click.Parameter, text: str | None) -> list[float]:
    try:
        return [float(part) for part in (text or "").replace(",", " ").split()]
    except ValueError:
        raise click.BadParameter("Write the months as numbers, such as 0,3,6,12.") from None


@click.command()
@survey_file
@click.option("--zone", "zones", multiple=True, help="A study area of the file; repeat it for more. [default: all]")
@click.option("--months", callback=_numbers, metavar="0,3,6", help="When each period was, if the file has no dates.")
@json_option
def survival(
    file: Path, survey: str | None, workspace: Path | None, zones: tuple[str, ...], months: list[float], as_json: bool
) -> None:
    """Yearly survival from periods months apart: the robust design.

    FILE holds dated sightings, or histories under headers such as P2S1, for period 2 and its first day. With one
    period and --months, each occasion is a period.
    """
    from earnotch.evaluation.surveys import capture_survival
    from earnotch.evaluation.surveys.rounds import by_zone
    from earnotch.evaluation.surveys.studies import read_study, studies

    notes = ["A dog that leaves the area for good counts as dead."]
    rows = chosen(studies(_of_zones(read_records(file, "captures", workspace), zones, file, notes)), survey, notes).rows
    parts = [read_study(own) for _, own in by_zone(rows)]
    parts = [part.by_occasion if months and len(part.periods) == 1 else part for part in parts]
    result = capture_survival.survival(parts, months)
    show_result(result, as_json, "Yearly survival", notes, by_group=capture_survival.survival_by_group(parts, months))


@click.command()
@_study_options
@click.option("--output", "-o", type=NEW_FILE, help="The file to write. [default: print it]")
def inp(output: Path | None, **source: Any) -> None:
    """Write capture histories in Program MARK's format."""
    from collections import Counter

    seen = _read(**source)[0].histories
    counts = Counter("".join("01"[cell] for cell in row) for row in seen.tolist() if any(row))
    lines = [f"/* {counts.total()} dogs, {seen.shape[1]} occasions, 1 group */"]
    text = "\n".join([*lines, *(f"{history} {dogs};" for history, dogs in sorted(counts.items(), reverse=True)), ""])
    if not output:
        click.echo(text, nl=False)
    elif output.exists() and output.samefile(source["file"]):
        raise UsageError(Message("calculators.output_is_input", file=output))
    else:
        output.write_text(text, encoding="ascii")
