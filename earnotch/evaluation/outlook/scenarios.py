"""Where each effort leads on the two-sex model, with what it costs and the dogs that it averts."""

from dataclasses import replace

import numpy as np

from earnotch.estimators.arrays import Floats, ratio
from earnotch.estimators.projection.calibration import Assumptions, InitialState, calibrate
from earnotch.estimators.projection.draws import band, years_to_settle
from earnotch.estimators.projection.planning import YEARS, Effort, follow, steadying, with_females_first
from earnotch.evaluation.frames import Columns, Texts, month_text
from earnotch.evaluation.outlook.plan import Planner

_COSTED_YEARS = 5
_FEMALES_FIRST = 0.9
"""The share of operations on females. Teams cannot always tell the sex before they catch."""


def scenario_columns(planner: Planner) -> list[Columns]:
    """Those of `scenarios`, `projection` and `projection_sensitivity`."""
    current, mix, per_mark = planner.current, planner.work.mix, planner.work.operations_per_mark
    assert current.initial
    initial, assumed, ends = _with_ends(current.initial.total(), planner.assumed)
    dogs, rates = calibrate(initial, assumed)
    steady, is_steadied = (x[0, 0] for x in steadying(dogs, rates, mix.female_share))
    reach, hold = planner.required.to_reach[:, 0].sum(), planner.required.to_hold[:, 0].sum()
    efforts = {
        "plan": Effort(reach, hold, 0, planner.reachable_share),
        "carry_on": Effort.steady(planner.recent_operations / per_mark),
        "hold_steady": Effort.steady(steady, is_per_dog=True),
        "stop": Effort.steady(0),
    }
    if planner.settings.operations_per_month is not None:
        efforts["chosen"] = Effort.steady(planner.settings.operations_per_month / per_mark)
    sterilising = np.array([[mix.sterilised_share if name in ("plan", "carry_on") else 1] for name in efforts])
    mix = replace(mix, sterilised_share=sterilising)
    path = follow(dogs, rates, mix, planner.target, [*efforts.values()])
    settled = path.adults[-1, list(efforts).index("carry_on"), -2 * len(ends) :].reshape(-1, 2)

    names, first = list(efforts), [effort.first for effort in efforts.values()]
    if mix.female_share < _FEMALES_FIRST - 0.05 and sterilising[0, 0]:
        path = with_females_first(path, rates, _FEMALES_FIRST)
        names.insert(1, "females_first")
        first.insert(1, path.effort[0, :, 1, 0].sum())
    adults, effort = path.adults[..., : -2 * len(ends)], path.effort[..., 0] * per_mark
    central, (lower, upper), operations = adults[..., 0], band(adults), effort.sum(axis=1)
    marked, sterilised = (x[..., 0].sum(axis=1) / central for x in (path.marked, path.sterilised))
    averted = np.maximum(adults[_COSTED_YEARS, names.index("stop")] - adults[_COSTED_YEARS], 0)
    total = 12 * operations[:_COSTED_YEARS].sum(axis=0)
    is_short = planner.reachable_share < planner.target.share
    is_out_of_reach = {"plan": is_short, "females_first": is_short, "hold_steady": not is_steadied}
    cautions = ["out_of_reach" if is_out_of_reach.get(name) else None for name in names]
    scenarios = {
        "month": month_text(planner.city, len(planner.city.months) - 1),
        "scenario": names,
        "basis": "fitted" if current.trend_from >= 0 else "published",
        "fitted_from": month_text(planner.city, current.trend_from),
        "model": "two_sexes",
        "operations_per_month": np.array(first) * per_mark,
        "equilibrium": central[-1],
        "equilibrium_lower": lower[-1],
        "equilibrium_upper": upper[-1],
        "equilibrium_share": sterilised[-1],
        "years_to_equilibrium": years_to_settle(central.T, central[-1]),
        "female_share": ratio(12 * effort[:_COSTED_YEARS, 0].sum(axis=0), total),
        "settled_operations": operations[-1],
        "total_operations": total,
        "total_cost": total * planner.unit_cost,
        "dogs_averted": averted[:, 0],
        **dict(zip(("dogs_averted_lower", "dogs_averted_upper"), band(averted), strict=True)),
        "cost_per_dog_averted": ratio(total * planner.unit_cost, averted[:, 0] * (averted[:, 0] >= 1)),
        "currency": planner.settings.currency,
        "caution": cautions if current.is_trusted else "contradiction",
    }
    by_year = {
        "dogs": central,
        "lower": lower,
        "upper": upper,
        "sterilised_share": sterilised,
        "operations_per_month": operations,
        "marked_share": marked,
        "sterilised_female_share": path.sterilised[:, 0, :, 0] / (central * rates.sexes[0, 0, 0]),
    }
    scenario, year = np.indices((len(names), YEARS + 1)).reshape(2, -1)
    projection = {name: x.T.ravel() for name, x in by_year.items()} | {"scenario": Texts(names, scenario), "year": year}
    ends["growth"] = np.exp(ends["growth"])
    value, low, high = np.array([*ends.values()]).T
    effects = {"equilibrium_low": settled[:, 0], "equilibrium_high": settled[:, 1]}
    return [scenarios, projection, {"parameter": [*ends], "value": value, "low": low, "high": high} | effects]


def _with_ends(initial: InitialState, assumed: Assumptions) -> tuple[InitialState, Assumptions, dict[str, Floats]]:
    """Adds two draws for each parameter, with it alone at each end of its band. Also its value and those ends."""
    drawn = {"survival": initial.survival, **vars(assumed)}
    ends = {name: np.array([values[0], *band(values)]) for name, values in drawn.items()}

    def longer(values: Floats, name: str | None = None) -> Floats:
        central = np.repeat(values[..., :1], 2, axis=-1)
        return np.concatenate([values, *(ends[each][1:] if each == name else central for each in ends)], axis=-1)

    parts = {name: longer(values, name) for name, values in vars(initial).items() if name != "past"}
    return (
        InitialState(**parts, past=initial.past),
        Assumptions(**{n: longer(x, n) for n, x in vars(assumed).items()}),
        ends,
    )
