"""The joint model's fast fit beside a sampler's posterior, for a city's adults and the year's change.

    uv run --group sampler python -m benchmarks.sampler [--seed N] [--draws N] [--hold SPREAD] [CITY ...]

It prints the rows of the table in docs/joint-model.md.
"""

import argparse

import numpy as np
from numpyro.diagnostics import effective_sample_size, split_gelman_rubin

from benchmarks.sampler.chains import CHAINS, sample
from benchmarks.sampler.cities import CITIES, Reported, reported
from benchmarks.sampler.density import Density
from benchmarks.sampler.design import Design
from earnotch.estimators.arrays import Floats

_MEDIANS_APART, _WIDTHS_APART = 0.05, 0.2
_MOST_R_HAT, _FEWEST_EFFECTIVE, _MOST_DIVERGENT = 1.02, 400, 0.01
_COLUMNS = ["City", "Adults", "Median", "Width", "Change", "Median", "Width", "R-hat", "ESS", "Divergent", "Aim"]


def row(name: str, fast: Reported, draws: dict[str, Floats]) -> list[str]:
    """For each figure: the sampler's median and limits, and the fast fit's median and width over the sampler's."""
    cells, compared, agrees = [f"`{name}`"], [], True
    for limits, logs, form in ((fast.adults, draws["log adults"], ",.0f"), (fast.change, draws["log change"], ".2f")):
        if np.isnan(limits).any():
            cells += [""] * 3
            continue
        lower, median, upper = np.exp(np.quantile(logs, [0.025, 0.5, 0.975]))
        medians, widths = limits[1] / median, np.log(limits[2] / limits[0]) / np.log(upper / lower)
        cells += [f"{median:{form}} ({lower:{form}}-{upper:{form}})", f"{medians:.3f}", f"{widths:.2f}"]
        agrees &= abs(medians - 1) <= _MEDIANS_APART and abs(widths - 1) <= _WIDTHS_APART
        compared.append(logs)
    r_hat, effective = max(map(split_gelman_rubin, compared)), min(map(effective_sample_size, compared))
    has_mixed = r_hat <= _MOST_R_HAT and effective >= _FEWEST_EFFECTIVE and draws["diverged"].mean() <= _MOST_DIVERGENT
    verdict = ("met" if agrees else "**missed**") if has_mixed else "not mixed"
    return [*cells, f"{r_hat:.3f}", f"{effective:.0f}", f"{draws['diverged'].sum()}", verdict]


def show(cells: list[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cities", nargs="*", default=list(CITIES), metavar="CITY", help=", ".join(CITIES))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--draws", type=int, default=500, help=f"in each of {CHAINS} chains")
    parser.add_argument("--hold", action="append", default=[], help="keep a spread, such as field, at its usual value")
    given = parser.parse_args()
    if unknown := set(given.cities) - set(CITIES):
        parser.error(f"no such city: {', '.join(sorted(unknown))}")
    show(_COLUMNS)
    show(["---"] * len(_COLUMNS))
    for city in given.cities:
        fit = reported(city, given.seed)
        show(row(city, fit, sample(Density(Design(fit.records, fit.knowledge), given.hold), given.draws, given.seed)))
