"""The calculators' own pictures, each written to a file of the user's choosing."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from earnotch.estimators.capture.repeated_samples import SeriesEstimate
from earnotch.messages import Message
from earnotch.messages.errors import UsageError


def draw_marked_shares(result: SeriesEstimate, path: Path) -> None:
    """Caughley's check, as Totton et al. 2010 used it."""
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise UsageError(Message("calculators.unknown_picture_format", file=path.name))
    figure = Figure(figsize=(6.4, 4.4), layout="constrained")
    axes = figure.subplots()
    marks, shares = zip(*((day.marked_before, day.marked_share) for day in result.occasions), strict=True)
    ends = [0, max(marks) * 1.05]
    low, middle, high = ([end / size for end in ends] for size in (result.upper, result.estimate, result.lower))
    axes.fill_between(ends, low, high, color="#d7e6f2", label="95% limits of the line")
    axes.plot(ends, middle, color="#0072b2", label=f"Expected with {result.estimate:,.0f} dogs")
    axes.scatter(marks, shares, color="#222222", zorder=3, clip_on=False, label="Each occasion")
    verdict = "stray from a line" if "not_linear" in result.cautions else "should lie near a line"
    axes.set(xlabel="Dogs marked so far", ylabel="Share of dogs seen that were marked", xlim=ends, ylim=(0, None))
    axes.set_title(f"The points {verdict} through the origin", loc="left")
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper left")
    figure.savefig(path, dpi=150)
