"""Calculators for owned dogs, and for the unowned ones that they leave."""

from pathlib import Path
from typing import Any

import click

from earnotch.cli.calc.files import named_sizes, opened, survey_file
from earnotch.cli.calc.output import json_option, show_result
from earnotch.messages import Message
from earnotch.messages.errors import UsageError


@click.command()
@survey_file
@click.option(
    "--households",
    "homes",
    multiple=True,
    callback=named_sizes,
    metavar="[NAME=]N",
    help="Households in the whole area; or repeat it with each stratum's name.",
)
@click.option("--people", multiple=True, callback=named_sizes, metavar="[NAME=]N", help="Or people, likewise.")
@json_option
def households(
    file: Path,
    survey: str | None,
    workspace: Path | None,
    homes: dict[str, float],
    people: dict[str, float],
    as_json: bool,
) -> None:
    """Owned dogs from a household survey.

    FILE has a row for each household approached. With no total given, only the shares are worked out.
    """
    from earnotch import estimators
    from earnotch.estimators.counts.households import Basis

    if homes and people:
        raise UsageError(Message("calculators.households_or_people"))
    source = opened(file, survey, workspace)
    sample = source.households(homes or people)
    basis: Basis | None = "households" if homes else "people" if people else None
    more: dict[str, Any] = {}
    for (name, label), share in sample.answers(basis).items():
        more[name] = more.get(name, {}) | {label: share} if label else share
    if basis:
        result = sample.estimate(basis)
        fields = {name: value for name, value in vars(result).items() if name != "indicators"}
        show_result(fields | vars(result.indicators), as_json, "Owned dogs", source.notes, **more)
    else:
        note = "For the number of owned dogs, give --households or --people."
        show_result(estimators.household_indicators(sample.households), as_json, notes=[*source.notes, note], **more)


@click.command()
@click.option("--roaming", type=(float, float, float), required=True, metavar="N LOWER UPPER", help="All roaming dogs.")
@click.option("--owned-roaming", type=(float, float, float), required=True, metavar="N LOWER UPPER", help="Owned ones.")
@json_option
def overlap(roaming: tuple[float, ...], owned_roaming: tuple[float, ...], as_json: bool) -> None:
    """Unowned dogs: roaming dogs less the owned ones."""
    from earnotch.estimators import Estimate, unowned_dogs

    show_result(unowned_dogs(Estimate(*roaming), Estimate(*owned_roaming)), as_json, "Unowned dogs")
