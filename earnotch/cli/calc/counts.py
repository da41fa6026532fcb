"""Calculators that scale a sample of blocks or streets up to an area, or check who counted them."""

from pathlib import Path

import click

from earnotch.cli.calc.files import EXISTING_FILE, named_sizes, opened, survey_file, workspace_option
from earnotch.cli.calc.output import json_option, show_result
from earnotch.messages import Message
from earnotch.messages.errors import UsageError

_POSITIVE = click.FloatRange(0, min_open=True)
_total_blocks_option = click.option(
    "--total-blocks",
    multiple=True,
    callback=named_sizes,
    metavar="[NAME=]N",
    help="Blocks in the whole area; or repeat it with each stratum's name. [default: from the file]",
)


@click.command()
@survey_file
@_total_blocks_option
@click.option(
    "--covariate",
    "covariates",
    multiple=True,
    type=click.Choice(["people", "households", "street_km", "covariate"]),
    help="Estimate by regression on this column. FILE must then list every block.",
)
@click.option("--guide-variance", is_flag=True, help="Divide the variance by n, as the WSPA guide does, not by n - 1.")
@click.option("--km2", type=_POSITIVE, help="The whole area, for dogs per km². [default: the sum of a km2 column]")
@click.option("--predict", is_flag=True, help="List every block, with the dogs predicted for those not counted.")
@json_option
def blocks(
    file: Path,
    survey: str | None,
    workspace: Path | None,
    total_blocks: dict[str, float],
    covariates: tuple[str, ...],
    guide_variance: bool,
    km2: float | None,
    predict: bool,
    as_json: bool,
) -> None:
    """Full counts of a sample of blocks.

    FILE has a row for each block, with its dogs and perhaps its stratum.
    """
    source = opened(file, survey, workspace)
    found = source.blocks(total_blocks)
    result = found.by_regression(list(dict.fromkeys(covariates))) if covariates else found.by_fraction(guide_variance)
    listed = found.by_block(list(dict.fromkeys(covariates))) if found.is_listed and predict else []
    if predict and not listed:
        raise UsageError(Message("calculators.cannot_predict"))
    table = [
        {"block": block["block"], "counted": block["dogs"] is not None, **vars(dogs)}
        | {"per_km2": block["km2"] and dogs.estimate / block["km2"]}
        for block, dogs in listed
    ]
    area = km2 or found.km2
    density = area and {name: getattr(result, name) / area for name in ("estimate", "lower", "upper")}
    note = "Dogs that were indoors or out of sight are not included."
    show_result(result, as_json, "Dogs on the street", [note, *source.notes], per_km2=density, blocks=table)


@click.command("block-change")
@click.argument("before", type=EXISTING_FILE)
@click.argument("after", type=EXISTING_FILE, required=False)
@workspace_option
@_total_blocks_option
@json_option
def block_change(
    before: Path, after: Path | None, workspace: Path | None, total_blocks: dict[str, float], as_json: bool
) -> None:
    """Whether two block counts differ by more than chance.

    Give two files, or one that holds both surveys.
    """
    from earnotch.api import calculators

    change = calculators.block_change([opened(file, None, workspace) for file in (before, after) if file], total_blocks)
    note = "Breeding is seasonal, so compare counts made at the same time of year."
    show_result(change, as_json, "Change in dogs on the street", [note])


@click.command()
@click.option("--street-km", type=_POSITIVE, required=True, help="The length of all streets in the area.")
@click.option("--route", "routes", type=(float, _POSITIVE), multiple=True, metavar="DOGS KM", help="Repeat for each.")
@click.option("--dogs-per-km", type=_POSITIVE, help="In place of the routes, if only their average is known.")
@click.option("--detection", help="A share, or a published setting such as nepal-urban. [default: 0.4]")
@click.option("--detection-se", type=float, help="Its standard error. [default: from the spread of published values]")
@json_option
def street(
    street_km: float,
    routes: tuple[tuple[float, float], ...],
    dogs_per_km: float | None,
    detection: str | None,
    detection_se: float | None,
    as_json: bool,
) -> None:
    """Dogs per km x street length / detection."""
    from earnotch import estimators

    if bool(routes) == bool(dogs_per_km):
        raise UsageError(Message("calculators.density_or_routes"))
    dogs, km = zip(*routes or [((dogs_per_km or 0) * street_km, street_km)], strict=True)
    try:
        source: float | str | None = float(detection or "")
    except ValueError:
        source = detection
    chance = estimators.detection_from(source, detection_se)
    show_result(estimators.street_count([estimators.StreetZone(dogs, km, street_km)], chance), as_json, "Roaming dogs")


@click.command()
@click.option("--people", type=_POSITIVE, required=True, multiple=True, help="Repeat every option for each stratum.")
@click.option("--ratio", "ratios", type=_POSITIVE, required=True, multiple=True, help="People for each roaming dog.")
@click.option("--confined", type=float, multiple=True, help="The share of all dogs that never roam, such as 0.23.")
@click.option("--range", "ranges", type=(float, float), multiple=True, metavar="LOW HIGH", help="Of the ratio.")
@json_option
def ratio(
    people: tuple[float, ...],
    ratios: tuple[float, ...],
    confined: tuple[float, ...],
    ranges: tuple[tuple[float, float], ...],
    as_json: bool,
) -> None:
    """A first guess from a human-to-dog ratio."""
    from earnotch import estimators

    if any(len(values) not in (0, len(people)) for values in (ratios, confined, ranges)):
        raise UsageError(Message("calculators.ragged_options"))
    result = estimators.human_ratio(
        [
            estimators.RatioStratum(people[i], ratios[i], confined[i] if confined else 0, ranges[i] if ranges else None)
            for i in range(len(people))
        ]
    )
    show_result(result, as_json, "Roaming dogs", all_dogs=result.all_dogs if confined else None)


@click.command()
@click.option(
    "--route",
    "routes",
    type=(float, float),
    multiple=True,
    required=True,
    metavar="FIRST SECOND",
    help="The dogs that each counted. Repeat for each route.",
)
@json_option
def observers(routes: tuple[tuple[float, float], ...], as_json: bool) -> None:
    """Whether two observers count the same routes alike."""
    import numpy as np

    from earnotch.estimators.counts.observers import agreement

    show_result(agreement(*np.array(routes).T), as_json, "The first's counts over the second's")
