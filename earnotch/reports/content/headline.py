"""A city's result in plain sentences. Each says only what the figures bear out."""

from earnotch.evaluation.city import ReadOnlyTables
from earnotch.messages.language import Language
from earnotch.reports.content.figures import Figures, Row
from earnotch.reports.content.learned import contradiction, declared_losses
from earnotch.reports.content.revisions import MethodChange
from earnotch.reports.content.survey_terms import SurveyTerms
from earnotch.reports.content.terms import some_zones

FEW_CITIES = 3
"""With more, a letter or a summary says less of each."""


def headline_sentences(tables: ReadOnlyTables, month: int, t: Language) -> list[str]:
    """Plain text, most important first."""
    found = Figures(tables, month)
    sentences = [number(found, t), *caveats(found, t), change(found, t), share(found, t), operations(found, t)]
    return [sentence for sentence in sentences if sentence]


def _figures(row: Row, t: Language) -> dict[str, str]:
    return {name: t.rounded(row[name]) for name in ("estimate", "lower", "upper")} | {"month": t.month(row["month"])}


def number(found: Figures, t: Language) -> str:
    row = found.headline
    if found.fit_status == "failed":
        return t("The number of dogs could not be estimated this month.")
    if row["estimate"] is None:
        return t("The number of dogs cannot be estimated from ear notches yet.")
    values = _figures(row, t)
    if row["is_partial"]:
        values |= {
            "counted": t.number(found.zones.height - len(found.zones_lacking)),
            "zones": t.number(found.zones.height),
        }
        if found.is_dated:
            return t(
                "In {month}, about {estimate} adult dogs roamed {counted} of the city’s {zones} zones "
                "(likely between {lower} and {upper}).",
                **values,
            )
        return t(
            "About {estimate} adult dogs roam {counted} of the city’s {zones} zones "
            "(likely between {lower} and {upper}).",
            **values,
        )
    if found.is_dated:
        return t(
            "In {month}, about {estimate} adult dogs roamed the city (likely between {lower} and {upper}).", **values
        )
    return t("About {estimate} adult dogs roam the city (likely between {lower} and {upper}).", **values)


def caveats(found: Figures, t: Language) -> list[str]:
    row, sentences = found.headline, []
    if row["estimate"] is None:
        return [_why_not(found, t), *_other_survey(found, t)]
    if found.is_dated:
        sentences.append(t("Later counts are missing or give no estimate, so today’s number may differ."))
    elif found.last_counted and found.last_counted != row["month"]:
        sentences.append(t("Dogs were last counted in {month}.", month=t.month(found.last_counted)))
        if row["status"] == "between_counts" and found.has_trend:
            sentences.append(t("The figure carries the trend on from then."))
    sentences += _predicted(found, t)
    if found.is_baseline and any(not one["zone"] and one["area"] != "city" for one in found.surveys_used):
        sentences.append(t("The survey does not say where it was made, and is taken to cover the whole town."))
    if row["is_partial"]:
        sentences.append(t("This is a partial total: the other zones have no estimate, so the whole city has more."))
        if whole := found.last_whole:
            sentences.append(
                t("The last figure for the whole city was about {estimate}, in {month}.", **_figures(whole, t))
            )
    if row["status"] == "few_replicates":
        sentences.append(t("It rests on very few counts, so the range itself is only a guide."))
    return sentences


def _predicted(found: Figures, t: Language) -> list[str]:
    if not found.zones_predicted:
        return []
    part = t(
        "About {share} of that figure is predicted, for zones with no estimate of their own: {zones}.",
        share=t.percent(max(found.share_predicted, 0.01)),
        zones=some_zones(found.zones_predicted, t),
    )
    if found.is_baseline:
        return [part, t("A survey there would firm it up.")]
    if found.zones_predicted[0] in found.zones_unseen:
        return [part, t("Counting dogs in each of them would firm it up.")]
    return [part, t("It will firm up once releases are recorded there, and notched dogs are counted.")]


def _other_survey(found: Figures, t: Language) -> list[str]:
    rows = [row for row in found.other_methods.to_dicts() if row["estimate"] is not None]
    if not rows:
        return []
    row = max(rows, key=_nearness_to_headline)
    terms = SurveyTerms(t)
    about = [terms.method(row["method"]), terms.counted(row["counts"]), terms.area(row["area"], row["zone"])]
    about += [t.month(row["month"])] if row["month"] else []
    figure = t.rounded(row["estimate"])
    if row["upper"] is not None:
        figure += ", " + t("likely {range}", range=t.rounded_range(row))
    sentence = t("Another survey gives about {figure} ({survey}).", figure=figure, survey="; ".join(about))
    return [sentence, *([terms.caution(row["caution"])] if row["caution"] else [])]


def _nearness_to_headline(row: Row) -> tuple[bool | str, ...]:
    """The headline is of all the dogs on the street, in the whole city, counted lately."""
    is_of_the_street = row["counts"] in ("roaming_adults", "roaming_dogs", "visible_dogs")
    return row["zone"] is None, is_of_the_street, row["upper"] is not None, row["area"] == "city", row["month"] or ""


def _why_not(found: Figures, t: Language) -> str:
    status = found.headline["status"]
    if found.fit_status == "failed":
        return t("The model could not be fitted to the records, so no number is given and no change is claimed.")
    if status == "no_marked_seen":
        return t("None of the dogs counted had a notched ear. An estimate needs some that do.")
    if status == "no_releases":
        return t("Dogs were counted, but no release is recorded there before the count. Upload the clinic’s records.")
    if found.last_release_month:
        return t(
            "About {dogs} notched dogs should be alive, but no street count shows what share of all dogs they are.",
            dogs=t.rounded(found.marks["marked_alive"][-1]),
        )
    return t("It needs the clinic’s release records, and a street count of dogs with and without a notch.")


def change(found: Figures, t: Language) -> str | None:
    row = found.change
    if found.headline["estimate"] is None:
        return None
    if found.fit_status == "contradiction":
        return contradiction(found, t)
    if row is None:
        early = t("It is too early to tell whether that has changed: that takes counts in the same month of two years.")
        if found.is_baseline:
            early = t("A baseline alone cannot tell whether that is changing.")
        return " ".join([early, *_removals(found, None, t)])
    is_unclaimed = row["verdict"] == "unclear" and (row["upper"] or 1) < 1
    is_in_question = is_unclaimed and found.row("learned", quantity="unexplained_drop")
    sentences = [(_unclaimed_fall if is_in_question else verdict)(row, t), *_removals(found, row["from_month"], t)]
    sentences += declared_losses(found, row["from_month"], t)
    if row["zones_compared"] < found.zones.height:
        counts = {"compared": t.number(row["zones_compared"]), "zones": t.number(found.zones.height)}
        sentences.append(t("Zones with an estimate both times, and so compared: {compared} of {zones}.", **counts))
    if row["route_ratio"] is None and not (found.fit and found.has_routes) and not found.is_baseline:
        sentences.append(t("With no fixed routes to check it, this rests on the register and on survival alone."))
    elif row["route_ratio"] is not None and row["verdict"] in ("fell", "rose"):
        # Beside a verdict, a figure that points the other way needs its limits.
        is_opposed = (row["route_ratio"] - 1) * (row["ratio"] - 1) <= 0
        limits = (row["route_lower"], row["route_upper"]) if is_opposed else (None, None)
        change = t.change(row["route_ratio"], *limits)
        sentences.append(t("Adults counted on the same routes changed by {change}.", change=change))
    return " ".join(sentences)


def _unclaimed_fall(row: Row, t: Language) -> str:
    return t(
        "The counts suggest a fall since {month} of between {least} and {most}, but a change of observer could "
        "explain it, so none is claimed.",
        month=t.month(row["from_month"]),
        least=t.percent(1 - row["upper"]),
        most=t.percent(1 - row["lower"]),
    )


def _removals(found: Figures, since: str | None, t: Language) -> list[str]:
    """So that a fall is not put down to sterilisation alone."""
    if not (dogs := found.removed(since or "")):
        return []
    if since:
        said = t("Dogs recorded as taken off the streets since then: {dogs}.", dogs=t.number(dogs))
    else:
        said = t("Dogs recorded as taken off the streets so far: {dogs}.", dogs=t.number(dogs))
    return [said] if found.fit else [said, t("This method does not allow for them.")]


def verdict(row: Row, t: Language) -> str:
    month = t.month(row["from_month"])
    size, low, high = (t.percent(abs(row[name] - 1)) for name in ("ratio", "lower", "upper"))
    if row["verdict"] == "fell":
        return t(
            "The number fell by about {size} from {month} (likely between {least} and {most}).",
            size=size,
            month=month,
            least=high,
            most=low,
        )
    if row["verdict"] == "rose":
        return t(
            "The number rose by about {size} from {month} (likely between {least} and {most}).",
            size=size,
            month=month,
            least=low,
            most=high,
        )
    if row["verdict"] == "conflict":
        return t(
            "No change since {month} can be claimed, because two measures conflict: the estimate from the clinic’s "
            "register and the dogs counted on the same routes disagree. Releases may be missing from the register, "
            "notched dogs may live longer or shorter than assumed, or the routes may not be typical of the city.",
            month=month,
        )
    return t(
        "There is no clear change since {month}: anything from {lower} to {upper} fits the counts.",
        month=month,
        lower=t.signed(row["lower"]),
        upper=t.signed(row["upper"]),
    )


def share(found: Figures, t: Language) -> str | None:
    row, target = found.indicator("marked_share"), found.target
    if found.is_before_work:
        return None
    if found.fitted_share is not None:
        return _fitted_share(found, row, t)
    if row is None:
        return None
    values = {"share": t.percent(row["value"]), "target": t.percent(target)}
    if target and row["lower"] is not None and row["lower"] >= target:
        return t("{share} of the adult dogs counted had a notched ear, which meets the target of {target}.", **values)
    if target and row["upper"] is not None and row["upper"] < target:
        return t("{share} of the adult dogs counted had a notched ear, short of the target of {target}.", **values)
    if target:
        return t(
            "{share} of the adult dogs counted had a notched ear. The counts cannot yet show whether the target of "
            "{target} is met.",
            **values,
        )
    return t("{share} of the adult dogs counted had a notched ear.", **values)


def _fitted_share(found: Figures, seen: Row | None, t: Language) -> str:
    values = {"share": t.percent(found.fitted_share), "target": t.percent(found.target)}
    if found.target:
        sentence = t("About {share} of adult dogs have a notched ear, against a target of {target}.", **values)
    else:
        sentence = t("About {share} of adult dogs have a notched ear.", **values)
    if seen is None or t.percent(seen["value"]) == values["share"]:
        return sentence
    return sentence + " " + t("Among those last counted it was {share}.", share=t.percent(seen["value"]))


def operations(found: Figures, t: Language) -> str:
    month, last = t.month(found.month), found.last_release_month
    if found.operations:
        return t.plural(
            "The clinic recorded {n} operation in {month}.",
            "The clinic recorded {n} operations in {month}.",
            found.operations,
            month=month,
        )
    if found.is_before_work:
        return t("No operations are recorded yet, so the plan starts from none.")
    if last and last != found.month:
        return t(
            "No operations are recorded for {month}; the last release was in {last}.", month=month, last=t.month(last)
        )
    return t("No operations are recorded for {month}.", month=month)


def new_method(change: MethodChange, t: Language) -> str:
    values = {"month": t.month(change.month), "old": t.rounded(change.reported), "new": t.rounded(change.estimate)}
    if change.estimate is None:
        effect = t("The figure reported for {month} was about {old} dogs; the new method gives none.", **values)
    elif values["old"] == values["new"]:
        effect = t("The figure for {month} stays at about {old} dogs.", **values)
    else:
        effect = t(
            "The figure reported for {month} was about {old} dogs; the new method gives {new} for the same month. "
            "That difference is no change on the streets.",
            **values,
        )
    return t("The method of estimation has changed.") + " " + effect


def headline_among(cities: int, tables: ReadOnlyTables, month: int, t: Language) -> list[str]:
    """Where there are more than a few cities, each has one sentence."""
    return headline_sentences(tables, month, t) if cities <= FEW_CITIES else [number(Figures(tables, month), t)]
