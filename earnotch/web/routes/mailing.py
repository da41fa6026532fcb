"""Review and send. The mail server, which is given a password, can be named only in earnotch.toml."""

from fastapi import APIRouter, HTTPException, Response

from earnotch.api import figures, post, remedies
from earnotch.api.reach import Reach
from earnotch.api.worker import Job
from earnotch.core.months import month_label
from earnotch.mail.order import Order, require_recipients
from earnotch.messages.problems import explain
from earnotch.uploads.inbox import waiting_files
from earnotch.web.visit import Manager, Visit

router = APIRouter()


def _month(visit: Visit) -> int:
    asked = visit.field("month") or visit.query.get("month")
    latest = figures.latest_month(visit.workspace)
    return visit.workspace.month(asked) if asked or latest is None else latest


@router.get("/send")
def review(visit: Manager) -> Response:
    reach, month = visit.reach, _month(visit)
    months = figures.run_months(visit.workspace)
    addressees = post.addressees(reach, month)
    owed = {one.recipient.email for one in addressees if one.owed}
    held, every_held = (
        within.table("problems", month_label(month)).filter(severity="blocking").to_dicts() if month in months else []
        for within in (reach, Reach(visit.workspace))
    )
    return visit.page(
        "send",
        month=month,
        label=month_label,
        months=sorted({*months, month}, reverse=True),
        addressees=[(remedies.key_of(one.recipient), one) for one in addressees],
        owed=owed,
        held=[explain(row, visit.t) for row in held],
        is_held_elsewhere=any(
            row not in held and not (row["city"] or reach.cities_of(row["file"] or "")) for row in every_held
        ),
        drafts=post.drafts(reach, month, owed),
        are_drafts_fresh=post.are_drafts_fresh(reach, month),
        seen=remedies.key_of(post.reviewed(reach, month)),
    )


@router.post("/send/drafts")
def write_drafts(visit: Manager) -> Response:
    month = month_label(_month(visit))
    visit.site.background.ask(Job(month, report=True))
    return visit.go("/send", month=month)


@router.post("/send")
def send(visit: Manager) -> Response:
    reach, month = visit.reach, _month(visit)
    reviewed, again = post.reviewed(reach, month), visit.field("again")
    to = tuple(dict.fromkeys(one.email for one in post.recipients(reach) if again in ("", one.email)))
    if not to:
        raise HTTPException(422, visit.t("There is nobody to send to."))
    is_fresh = post.are_drafts_fresh(reach, month) or (again and not waiting_files(visit.workspace))
    if not (reviewed and is_fresh and visit.field("seen") == remedies.key_of(reviewed)):
        raise HTTPException(409, visit.t("The reports have changed since you opened them. Read them again, then send."))
    order = Order(reviewed=reviewed, again=bool(again), to=to)
    require_recipients(visit.settings, order)
    visit.site.background.ask(Job(month_label(month), report=True, order=order))
    visit.note("sent", f"{month_label(month)}: {', '.join(to)}", reach.cities)
    return visit.go("/send", month=month_label(month))


@router.post("/send/recipients")
def add_recipient(visit: Manager) -> Response:
    email, cities = visit.field("email"), visit.chosen_cities()
    post.add_recipient(visit.reach, email, visit.field("audience"), visit.field("language") or None, cities)
    visit.note("added_recipient", email, cities)
    visit.refresh()
    return visit.go("/send", done="saved")


@router.post("/send/recipients/remove")
def remove_recipient(visit: Manager) -> Response:
    for recipient in post.recipients(visit.reach):
        if remedies.key_of(recipient) == visit.field("key"):
            post.remove_recipient(visit.reach, recipient)
            visit.note("removed_recipient", recipient.email, recipient.cities)
            visit.refresh()
            return visit.go("/send", done="saved")
    raise HTTPException(404)
