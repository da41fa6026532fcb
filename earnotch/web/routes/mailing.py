"""Review and send. The mail server, which is given a password, can be named only in earnotch.toml."""

from fastapi import APIRouter, Response

from earnotch.api.worker import Job
from earnotch.core.months import month_label
from earnotch.web.request import Manager, PageRequest, key_of

router = APIRouter()


def _month(request: PageRequest) -> int:
    return request.view.month(request.field("month") or request.query.get("month"))


@router.get("/send")
def review(request: Manager) -> Response:
    outbox, month = request.view.outbox, _month(request)
    addressees = outbox.addressees(month)
    owed = {one.recipient.email for one in addressees if one.owed}
    return request.page(
        "send",
        month=month,
        label=month_label,
        months=sorted({*request.view.run_months, month}, reverse=True),
        addressees=addressees,
        owed=owed,
        held=outbox.holding(month),
        is_held_elsewhere=outbox.is_held_elsewhere(month),
        drafts=outbox.drafts(month, owed),
        are_drafts_fresh=outbox.are_drafts_fresh(month),
        seen=key_of(outbox.digests(month)),
    )


@router.post("/send/drafts")
def write_drafts(request: Manager) -> Response:
    month = month_label(_month(request))
    request.site.background.ask(Job(month, report=True))
    return request.go("/send", month=month)


@router.post("/send")
def send(request: Manager) -> Response:
    outbox, month = request.view.outbox, _month(request)
    digests = outbox.digests(month)
    reviewed = digests if request.field("seen") == key_of(digests) else ()
    order = outbox.order(month, reviewed, request.field("again") or None)
    request.site.background.ask(Job(month_label(month), report=True, order=order))
    request.note("sent", f"{month_label(month)}: {', '.join(order.to)}", request.me.cities)
    return request.go("/send", month=month_label(month))


@router.post("/send/recipients")
def add_recipient(request: Manager) -> Response:
    email, cities = request.field("email"), request.chosen_cities()
    request.view.outbox.add_recipient(email, request.field("audience"), request.field("language") or None, cities)
    request.note("added_recipient", email, cities)
    request.refresh()
    return request.go("/send", done="saved")


@router.post("/send/recipients/remove")
def remove_recipient(request: Manager) -> Response:
    recipient = request.chosen(request.view.outbox.recipients())
    request.view.outbox.remove_recipient(recipient)
    request.note("removed_recipient", recipient.email, recipient.cities)
    request.refresh()
    return request.go("/send", done="saved")
