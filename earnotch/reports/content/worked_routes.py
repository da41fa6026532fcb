"""The worked routes beside the comparison routes, in plain sentences."""

from earnotch.messages.language import Language
from earnotch.reports.content.figures import Figures, Row


def worked_route_sentences(found: Figures, t: Language) -> list[str]:
    sentences = []
    if (row := found.row("worked_routes", indicator="marked_share")) and not found.is_before_work:
        sentences.append(
            t(
                "In {month}, {worked} of adult dogs had a notched ear on the worked routes, and {others} on the "
                "comparison routes.",
                month=t.month(row["month"]),
                worked=t.percent(row["worked"]),
                others=t.percent(row["comparison"]),
            )
        )
    if row := found.row("worked_routes", indicator="dogs_per_km"):
        values = {"worked": t.number(row["worked"], 1), "others": t.number(row["comparison"], 1)}
        sentences.append(t("Dogs per km: {worked} on the worked routes, and {others} on the others.", **values))
    if row := found.row("worked_routes", indicator="change"):
        sentences.append(
            t(
                "Since {month}, the adults counted changed by {worked} on the worked routes, and by {others} on the "
                "others.",
                month=t.month(row["from_month"]),
                worked=t.signed(row["worked"]),
                others=t.signed(row["comparison"]),
            )
        )
        sentences.append(_difference(row, t))
    return sentences


def _difference(row: Row, t: Language) -> str:
    if row["lower"] is None:
        return t("The routes are too few to tell whether that difference is chance.")
    values = {"lower": t.signed(row["lower"]), "upper": t.signed(row["upper"])}
    if row["verdict"] == "unclear":
        return t(
            "That difference could be chance: against the others, anything from {lower} to {upper} fits the worked "
            "routes.",
            **values,
        )
    return t(
        "Against the others, the worked routes changed by {change} (likely between {lower} and {upper}), which is "
        "more than chance.",
        change=t.signed(row["ratio"]),
        **values,
    )
