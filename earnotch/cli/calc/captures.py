"""Calculators that read a capture-recapture study from a file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from earnotch.cli.calc.files import NEW_FILE, opened, survey_file, together
from earnotch.cli.calc.output import UNEVEN_NOTE, json_option, show_result
from earnotch.messages import Message
from earnotch.messages.errors import UsageError

_MODELS = {name: name for name in ("M0", "Mt", "Mb", "Mh-jackknife", "Mh-chao", "Mth")}
_MODELS |= {"Mh": "Mh-jackknife", "jackknife": "Mh-jackknife", "chao": "Mh-chao"}

_study_options = together(
    survey_file,
    click.option("--zone", help="One study area of the file. [default: all together]"),
    click.option("--period", type=click.IntRange(1), help="One period, where headers such as P2S1 give several."),
)


def _shares(shares: Mapping[str, object]) -> dict[str, Any]:
    return {f"{group}_share": share for group, share in shares.items()}


def _series(name: str, summary: str) -> click.Command:
    @click.command(name, help=f"{summary}\n\nFILE holds daily tallies or capture histories.")
    @_study_options
    @click.option("--plot", type=NEW_FILE, help="Draw the check of assumptions to this .png, .svg or .pdf file.")
    @json_option
    def command(plot: Path | None, as_json: bool, zone: str | None, period: int | None, **where: Any) -> None:
        from earnotch import estimators
        from earnotch.api.calculators import plot_marked_shares

        source = opened(**where)
        study = source.study(zone, period)
        result = getattr(estimators, name)(*study.tallies)
        if plot:
            plot_marked_shares(result, plot)
        show_result(result, as_json, notes=[*source.notes, UNEVEN_NOTE], **_shares(study.shares))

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
def closed(model: str | None, as_json: bool, zone: str | None, period: int | None, **where: Any) -> None:
    """Models M0, Mt, Mb, Mh and Mth on capture histories.

    FILE holds a 0/1 column for each occasion, a "ch" column, a row for each sighting, or Program MARK's .inp format.
    """
    from earnotch import estimators

    source = opened(**where)
    study = source.study(zone, period)
    if model:
        show_result(
            estimators.closed(study.histories, _MODELS[model]), as_json, notes=source.notes, **_shares(study.shares)
        )
        return
    fits = estimators.compare_closed(study.histories)
    table = [{name: getattr(fit, name) for name in ("model", "estimate", "lower", "upper", "aic")} for fit in fits]
    is_widened = any(fit.model == "Mth" for fit in fits)
    note = "The limits span those of Mth, in case some dogs are easier to see." if is_widened else UNEVEN_NOTE
    show_result(fits[0], as_json, notes=[*source.notes, note], **_shares(study.shares), models=table)


@click.command("jolly-seber")
@_study_options
@json_option
def jolly_seber(as_json: bool, zone: str | None, period: int | None, **where: Any) -> None:
    """Capture histories of dogs that come and go.

    Where FILE has several periods, each is one occasion.
    """
    from earnotch import estimators

    source = opened(**where)
    study = source.study(zone, period, is_closed=False)
    result = estimators.jolly_seber(study.open_histories)
    show_result(result, as_json, f"Dogs on occasion {result.occasion}", [*source.notes, UNEVEN_NOTE])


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
    source = opened(file, survey, workspace)
    result, by_group = source.survival(zones, months)
    note = "A dog that leaves the area for good counts as dead."
    show_result(result, as_json, "Yearly survival", [note, *source.notes], by_group=by_group)


@click.command()
@_study_options
@click.option("--output", "-o", type=NEW_FILE, help="The file to write. [default: print it]")
def inp(output: Path | None, zone: str | None, period: int | None, **where: Any) -> None:
    """Write capture histories in Program MARK's format."""
    from collections import Counter

    seen = opened(**where).study(zone, period).histories
    counts = Counter("".join("01"[cell] for cell in row) for row in seen.tolist() if any(row))
    lines = [f"/* {counts.total()} dogs, {seen.shape[1]} occasions, 1 group */"]
    text = "\n".join([*lines, *(f"{history} {dogs};" for history, dogs in sorted(counts.items(), reverse=True)), ""])
    if not output:
        click.echo(text, nl=False)
    elif output.exists() and output.samefile(where["file"]):
        raise UsageError(Message("calculators.output_is_input", file=output))
    else:
        output.write_text(text, encoding="ascii")
