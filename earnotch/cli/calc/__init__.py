"""The calculators: one method, with no workspace."""

import click

from earnotch.cli.calc import captures, counts, design, owned, resighting
from earnotch.cli.calc.project import project

_SECTIONS: dict[str, tuple[click.Command, ...]] = {
    "Capture-recapture": (
        resighting.petersen,
        resighting.chapman,
        resighting.bailey,
        resighting.sight_resight,
        captures.schnabel,
        captures.beck,
        captures.schumacher,
        captures.closed,
        captures.jolly_seber,
        captures.survival,
        captures.inp,
    ),
    "Counts and households": (
        counts.blocks,
        counts.block_change,
        counts.street,
        counts.ratio,
        owned.households,
        owned.overlap,
        counts.observers,
    ),
    "Programmes": (resighting.hiby, resighting.vaccination, resighting.campaign, project),
    "Survey design": (design.choose, design.sample_size, design.sample),
}


class _Sectioned(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, commands in _SECTIONS.items():
            with formatter.section(title):
                formatter.write_dl([(f"{command.name:<13}", command.get_short_help_str(80)) for command in commands])


@click.group(cls=_Sectioned, commands=[command for commands in _SECTIONS.values() for command in commands])
def calc() -> None:
    """Work out one method, or plan a survey, with no workspace."""
