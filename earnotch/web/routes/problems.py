"""Put right: each problem with its remedy."""

from fastapi import APIRouter, HTTPException, Response

from earnotch.api import remedies
from earnotch.api.coverage import coverage
from earnotch.api.figures import known_cities
from earnotch.api.reach import Reach
from earnotch.api.zones import unmatched_zones
from earnotch.messages.problems import check_name, explain
from earnotch.web.visit import Manager, Uploader, Viewer, Visit

router = APIRouter()
_MOST_SHOWN = 60
_LONGEST_REASON = 300


@router.get("/problems")
def problems(visit: Viewer) -> Response:
    reach = visit.reach
    found = remedies.findings(remedies.latest_problems(reach, visit.city))
    return visit.page(
        "problems",
        findings=found[:_MOST_SHOWN],
        more=len(found[_MOST_SHOWN:]),
        explain=explain,
        check_name=check_name,
        uploads={
            upload["file"]: upload["id"]
            for upload in reach.every_upload
            if upload["status"] not in ("retracted", "abandoned") and reach.covers_file(upload["file"])
        },
        unmatched=unmatched_zones(reach, visit.city),
        zones=coverage(reach, visit.city).zones,
        aliases=visit.settings.city_named(visit.city).zone_aliases,
        declared=[(remedies.key_of(entry), array, entry) for array, entry in remedies.declared(reach)],
        is_register_complete=remedies.is_register_complete(reach, visit.city),
    )


def _saved(visit: Visit, did: str, what: str, cities: list[str] | set[str]) -> Response:
    visit.note(did, what, cities)
    visit.refresh()
    return visit.go("/problems", city=visit.field("city"), done="saved")


@router.post("/problems/accept")
def accept(visit: Manager) -> Response:
    found = remedies.findings(remedies.latest_problems(visit.reach, visit.city))
    finding = next((one for one in found if one.key == visit.field("key") and one.is_acceptable), None)
    if finding is None:
        raise HTTPException(404)
    if not (reason := visit.field("reason")[:_LONGEST_REASON]):
        raise HTTPException(422, visit.t("Give the reason."))
    remedies.accept(visit.reach, finding, reason)
    row = finding.first
    cities = {row["city"]} if row["city"] else visit.reach.cities_of(row["file"] or "")
    return _saved(visit, "accepted", f"{row['message']} ({reason})", cities)


@router.post("/problems/silence")
def silence(visit: Manager) -> Response:
    zone, first, last, cause = (visit.field(name) for name in ("zone", "first", "last", "cause"))
    remedies.declare_silence(visit.reach, visit.city, zone or None, first, last, cause)
    return _saved(visit, cause, " ".join(filter(None, (visit.city, zone, f"{first} – {last}"))), [visit.city])


@router.post("/problems/register")
def register(visit: Manager) -> Response:
    is_complete = visit.field("register") == "yes"
    remedies.declare_register(visit.reach, visit.city, is_complete, known_cities(Reach(visit.workspace)))
    return _saved(visit, "register_complete" if is_complete else "register_incomplete", visit.city, [visit.city])


@router.post("/problems/zone")
def match_zone(visit: Uploader) -> Response:
    spelling, zone = visit.field("spelling"), visit.field("zone")
    remedies.match_zone(visit.reach, visit.city, spelling, zone)
    return _saved(visit, "matched", f"{spelling} = {zone}", [visit.city])


@router.post("/problems/pool")
def pool_zones(visit: Manager) -> Response:
    is_pooled = visit.field("pool") == "yes"
    remedies.pool_zones(visit.reach, visit.city, is_pooled)
    return _saved(visit, "pooled" if is_pooled else "took_back", f"{visit.city}: pool_zones", [visit.city])


@router.post("/problems/boundaries")
def set_boundaries(visit: Manager) -> Response:
    if len(files := visit.files()) != 1:
        raise HTTPException(422, visit.t("Choose a file first."))
    return _saved(visit, "mapped", remedies.set_boundaries(visit.reach, visit.city, *files[0]), [visit.city])


@router.post("/problems/undo")
def undo(visit: Manager) -> Response:
    if spelling := visit.field("spelling"):
        remedies.unmatch_zone(visit.reach, visit.city, spelling)
        return _saved(visit, "took_back", spelling, [visit.city])
    for array, entry in remedies.declared(visit.reach):
        if remedies.key_of(entry) == visit.field("key"):
            remedies.take_back(visit.reach, array, entry)
            said = entry.model_dump(exclude_defaults=True)
            return _saved(
                visit, "took_back", ", ".join(map(str, said.values())), [said["city"]] if "city" in said else []
            )
    raise HTTPException(404)
