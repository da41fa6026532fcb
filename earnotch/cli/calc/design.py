"""Planning a survey: which method, how large a sample, and which areas."""

from pathlib import Path
from typing import Any

import click

from earnotch.cli.calc.files import EXISTING_FILE
from earnotch.cli.calc.output import json_option, show_result
from earnotch.messages import Message
from earnotch.messages.errors import UsageError


@click.command()
@click.option(
    "--ownership", type=click.Choice(["owned", "unowned", "unknown"]), default="unknown", help="Of most roaming dogs."
)
@click.option(
    "--resources", type=click.Choice(["low", "medium", "high"]), default="medium", help="Staff and money for it."
)
@click.option("--notching", is_flag=True, help="You sterilise and ear-notch dogs.")
@click.option("--vaccinating", is_flag=True, help="You run vaccination campaigns.")
@click.option("--census", is_flag=True, help="The numbers of people or households are known.")
@click.option("--small-area", is_flag=True, help="One team can cover every street in a morning.")
@json_option
def choose(as_json: bool, **situation: Any) -> None:
    """Which method suits your programme."""
    from earnotch.estimators import suitable_methods

    advice = suitable_methods(**situation)
    if as_json:
        show_result({"methods": advice}, as_json)
        return
    for rank, option in enumerate(advice, 1):
        click.echo(f"{rank}. {option.method.replace('_', ' ').capitalize()}. {option.reason}")


@click.group("sample-size")
def sample_size() -> None:
    """How many households to visit or dogs to count."""


@sample_size.command()
@click.option("--share", default=0.5, show_default=True, help="The share expected to own dogs.")
@click.option("--precision", default=0.05, show_default=True, help="How near, either way, the share must be known.")
@click.option("--households", type=int, help="All households in the area, if they are few.")
@click.option("--design-effect", default=1.0, show_default=True, help="About 2 if households are visited in clusters.")
@click.option("--response", default=1.0, show_default=True, help="The share expected to answer.")
@json_option
def households(as_json: bool, **plan: Any) -> None:
    """Households to approach, in each stratum."""
    from earnotch.estimators import household_sample_size

    show_result({"estimate": household_sample_size(**plan)}, as_json, "Households to approach")


@sample_size.command()
@click.option("--dogs", type=int, help="A rough guess at the population. [default: very large]")
@click.option("--precision", default=0.1, show_default=True, help="How near, either way, coverage must be known.")
@json_option
def coverage(dogs: int | None, precision: float, as_json: bool) -> None:
    """Dogs to see after a vaccination campaign."""
    from earnotch.estimators import coverage_sample_size

    note = "Where coverage differs much from village to village, more are needed, spread over many transects."
    show_result({"estimate": coverage_sample_size(dogs, precision)}, as_json, "Dogs to see", [note])


@sample_size.command()
@click.option("--dogs", type=int, required=True, help="A rough guess at the population.")
@click.option("--limit-ratio", default=2.0, show_default=True, help="The upper limit over the lower, at most.")
@click.option("--marked", type=int, help="Dogs marked on the first day. [default: as many as are seen on the second]")
@json_option
def recapture(dogs: int, limit_ratio: float, marked: int | None, as_json: bool) -> None:
    """Dogs to mark and to see in a two-day study."""
    from earnotch.estimators import recapture_sample_size

    seen = recapture_sample_size(dogs, limit_ratio, marked)
    show_result({"estimate": seen, "marked": marked or seen, "detection": seen / dogs}, as_json, "Dogs to see")


@click.command()
@click.argument("boundaries", type=EXISTING_FILE)
@click.option(
    "--design",
    type=click.Choice(["random", "stratified", "multistage", "checkerboard"]),
    default="random",
    show_default=True,
)
@click.option("--size", type=click.IntRange(1), help="Areas to draw; in a multistage sample, from each unit drawn.")
@click.option(
    "--seed", type=click.IntRange(0), default=1, show_default=True, help="The same seed gives the same sample."
)
@click.option("--name", "name_property", metavar="PROPERTY", help="The property that names each area.")
@click.option("--stratum", metavar="PROPERTY", help="The property that gives each area's stratum.")
@click.option(
    "--stage",
    "stages",
    type=(str, click.IntRange(1)),
    multiple=True,
    metavar="PROPERTY N",
    help="First draw N of these larger units. Repeat it for smaller units within them.",
)
@click.option(
    "--output", "-o", type=click.Path(path_type=Path), metavar="STEM", help="Write STEM.csv and a map, STEM.png."
)
@json_option
def sample(
    boundaries: Path,
    design: str,
    size: int | None,
    seed: int,
    name_property: str | None,
    stratum: str | None,
    stages: tuple[tuple[str, int], ...],
    output: Path | None,
    as_json: bool,
) -> None:
    """Draw areas to survey from a GeoJSON or KML file.

    The CSV lists every area. Unless the design is multistage, it can go in inbox/blocks once its counts are filled in.
    """
    from earnotch.api.calculators import sample_areas, write_sample

    if bool(stages) != (design == "multistage"):
        raise UsageError(Message("calculators.stage_without_design"))
    if design != "multistage" and bool(stratum) != (design == "stratified"):
        raise UsageError(Message("calculators.stratum_without_design"))
    if not size and design != "checkerboard":
        raise UsageError(Message("calculators.no_sample_size"))
    areas, drawn, notes = sample_areas(boundaries, design, size, seed, name_property, stratum, stages)
    if output:
        title = f"{design.capitalize()} sample: {len(drawn.chosen)} of {len(areas)} areas, seed {seed}"
        notes.append(write_sample(areas, drawn, title, output))
    rows = [
        {"name": areas[i].name, **({"stratum": areas[i].stratum} if stratum else {}), "chance": drawn.chances[i]}
        for i in drawn.chosen
    ]
    show_result({"design": design, "seed": seed, "areas": len(areas), "sample": rows}, as_json, notes=notes)
