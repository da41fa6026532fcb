"""The questions of the forms for phones, after the guides of WSPA and of United Against Rabies (annex B).

Exports may be headed by names or by labels, so every label is a header that the reader knows, and the hint explains it.
"""

from dataclasses import dataclass

from earnotch.schemas.inputs.questionnaire import CONCERNS


@dataclass(frozen=True)
class Question:
    type: str
    name: str = ""
    label: str = ""
    hint: str = ""
    required: str = ""
    default: str = ""
    relevant: str = ""
    constraint: str = ""
    constraint_message: str = ""
    repeat_count: str = ""


def _listed(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


CHOICES = {
    "yes_no": ("Yes", "No"),
    "yes_no_unknown": ("Yes", "No", "Unknown"),
    "response": ("Yes", "Refused", "Nobody home"),
    "category": ("Marked female", "Marked male", "Unmarked female", "Unmarked male", "Lactating", "Pup", "Unknown"),
    "body_condition": ("Emaciated", "Thin", "Ideal", "Overweight", "Obese"),
    "weather": ("Fair", "Wet", "Hot", "Cold"),
    "dwelling": ("House with a fenced yard", "House with no fence", "Flat", "Other"),
    "sex": ("Female", "Male"),
    "dog_age": ("Under 4 months", "From 4 to 12 months", "From 1 to 5 years", "Over 5 years"),
    "last_vaccinated": ("In the last month", "From 1 to 6 months ago", "From 7 to 12 months ago"),
    "vaccinated_by": ("Campaign", "Private vet", "Government vet", "Charity", "Other"),
    "barrier": _listed(
        "Did not know, Too expensive, Too far, Dog too young, Could not handle the dog, Not needed, Thought harmful, "
        "Thought to change behaviour, Other reason"
    ),
    "confinement": ("Never confined", "Under 2 hours", "From 2 to 12 hours", "Over 12 hours"),
    "whereabouts": ("In the house", "In the yard", "On a walk", "Outside"),
    "purpose": ("Guarding", "Company", "Herding", "Hunting", "Breeding", "Other"),
    "breed": ("Local", "Mixed", "Pedigree"),
    "source": ("Born here", "Gift", "Bought", "From the street", "From a shelter", "Other"),
    "bitten_person": ("Female infant", "Male infant", "Girl", "Boy", "Woman", "Man"),
    "bitten_by": ("Own dog", "Another owned dog", "Known unowned dog", "Unknown dog"),
    "bite_care": ("Nothing", "Water", "Soap and water", "Pharmacy", "Doctor", "Hospital", "Local healer", "Other"),
    "concern": CONCERNS,
    "stray_trend": ("Increased", "Stayed the same", "Decreased"),
    "stray_management": _listed(
        "Left alone, Sterilised and returned, Vaccinated and returned, Sterilised vaccinated and returned, "
        "Taken to a shelter, Rehomed, Killed, Other"
    ),
}


def _tally(name: str, label: str, hint: str = "") -> Question:
    return Question("integer", name, label, hint, "yes", "0", "", ". >= 0", "It cannot be below zero.")


def _number(name: str, label: str, hint: str, relevant: str = "", most: str = "1000") -> Question:
    limit = f". >= 0 and . <= {most}"
    return Question("integer", name, label, hint, "yes", "", relevant, limit, "It does not fit the earlier answers.")


def _one(name: str, label: str, hint: str = "", relevant: str = "", choices: str = "") -> Question:
    return Question(f"select_one {choices or name}", name, label, hint, relevant=relevant)


def _yes_no(name: str, label: str, hint: str = "", relevant: str = "") -> Question:
    return Question("select_one yes_no_unknown", name, label, hint, "yes", relevant=relevant)


_START = (
    Question("date", "date", "Date", "", "yes", "today()", "", ". <= today()", "It cannot be in the future."),
    Question("text", "zone", "Zone", "Spell it as the clinic's records do."),
)
_COUNTERS = (
    Question("text", "team", "Team", required="yes"),
    _tally("marked_female", "Notched females", "Count every dog seen today, whether or not you caught it."),
    _tally("marked_male", "Notched males"),
    _tally("unmarked_female", "Unnotched females", "Leave out those that are lactating."),
    _tally("unmarked_male", "Unnotched males"),
    _tally("lactating", "Lactating females"),
    _tally("pups", "Pups", "Under about four months."),
    _tally("unknown", "Unknown", "Adults whose ears you could not see."),
)
_SURVEYS = (
    Question("text", "route", "Route", required="yes"),
    Question("decimal", "km", "Length (km)", constraint=". > 0 and . < 1000", constraint_message="Give kilometres."),
    _one("worked", "Worked route", "Does the programme catch dogs along it? No for a comparison.", choices="yes_no"),
    Question("text", "observer", "Observer", "Who is counting. Write it the same way each time.", "yes"),
    Question("time", "time_of_day", "Start time", required="yes"),
    _one("weather", "Weather", "Hot and cold mean unusually so. Fog counts as cold."),
    Question("begin_repeat", "dog", "Dog"),
    Question("select_one category", "category", "Category", "Marked means ear-notched. A collar is no mark.", "yes"),
    _one("body_condition", "Body condition"),
    _one("skin_condition", "Skin condition", "Hair loss or sores that you can see.", choices="yes_no"),
    _one("lame", "Lame", choices="yes_no"),
    _one("owned", "Signs of ownership", "A collar, bandana or the like, but not a campaign's.", choices="yes_no"),
    Question("end_repeat"),
)
_IS_VACCINATED, _HAD_LITTERS = "${vaccinated} = 'yes'", "${litters} > 0"
_EACH_DOG = (
    Question("begin_repeat", "dog", "Dog", relevant="${dogs} > 0", repeat_count="${dogs}"),
    _one("sex", "Sex"),
    _one("dog_age", "Age"),
    _yes_no("vaccinated", "Vaccinated", "Against rabies, in the last 12 months."),
    _one("last_vaccinated", "When vaccinated", relevant=_IS_VACCINATED),
    _one("vaccinated_by", "Vaccinated by", relevant=_IS_VACCINATED),
    _one("barrier", "Why not vaccinated", "The main reason.", "${vaccinated} = 'no'"),
    _one("marked", "Marked", "Only just after a campaign: was it given its collar or paint?", choices="yes_no"),
    _yes_no("roaming", "Roams", "Does it go out unsupervised at any time of day or night?"),
    _one("confinement", "Hours confined", "In a day.", "${roaming} = 'yes'"),
    _one("whereabouts", "Where now", "Outside means off the premises and unsupervised."),
    _yes_no("sterilised", "Sterilised"),
    _one("purpose", "Purpose"),
    _one("breed", "Breed"),
    _one("source", "How acquired"),
    Question("end_repeat"),
)
_PAST_YEAR = (
    _number("dogs_year_ago", "Dogs a year ago", "How many dogs did the household own 12 months ago?"),
    _number("died", "Dogs died", "How many of those have died?", "${dogs_year_ago} > 0", "${dogs_year_ago}"),
    _number(
        "gone",
        "Dogs gone",
        "How many of those were sold, given away or lost?",
        "${dogs_year_ago} > 0",
        "${dogs_year_ago} - ${died}",
    ),
    _number("litters", "Litters", "How many were born here in the last 12 months?"),
    _number("pups_born", "Puppies born", "In all those litters.", _HAD_LITTERS),
    _number("pups_kept", "Puppies kept", "", _HAD_LITTERS, "${pups_born}"),
    _number("pups_given", "Puppies given away", "Or sold.", _HAD_LITTERS, "${pups_born}"),
    _number("pups_abandoned", "Puppies abandoned", "", _HAD_LITTERS, "${pups_born}"),
    _number("pups_died", "Puppies died", "", _HAD_LITTERS, "${pups_born}"),
    _number("bites", "Dog bites", "Bites to anyone who lived here in the last 12 months, even if they have died."),
    Question("begin_repeat", "bite", "Bite", relevant="${bites} > 0", repeat_count="${bites}"),
    _one("bitten_person", "Who was bitten"),
    _one("bitten_by", "Bitten by"),
    _one("bite_care", "What was done", "The most that was done about it."),
    Question("end_repeat"),
)
_HOUSEHOLDS = (
    Question("text", "interviewer", "Interviewer"),
    Question("text", "stratum", "Stratum", "Such as urban or rural."),
    Question("text", "cluster", "Cluster", "The village or block that was drawn for the sample."),
    Question("geopoint", "location", "Location"),
    Question(
        "select_one response",
        "responded",
        "Consent",
        "Say who you are, how the answers will be used and shared, that no name is kept, that taking part is "
        "voluntary, and how to reach you. Send a form for every household, even if it refuses or is empty.",
        "yes",
    ),
    Question("begin_group", "answers", "Answers", relevant="${responded} = 'yes'"),
    Question("integer", "people", "People", "How many people live here?", "yes", "", "", ". > 0", "At least 1."),
    _one("dwelling", "Dwelling"),
    _number("dogs", "Dogs owned", "With pups. 0 if none."),
    *_EACH_DOG,
    *_PAST_YEAR,
    _one(
        "cares_for_strays", "Cares for strays", "Has anyone here fed or cared for one in the last week?", "", "yes_no"
    ),
    _one("troubled_by_strays", "Troubled by strays", "Or concerned about them, in the last month.", "", "yes_no"),
    Question("select_multiple concern", "concern", "Kind of trouble", relevant="${troubled_by_strays} = 'yes'"),
    _one("stray_trend", "Change in strays", "What has their number here done in the last 12 months?"),
    _one("stray_management", "How to manage strays", "What should be done with them?"),
    Question("end_group"),
)

FORMS = {
    "counters": (*_START, *_COUNTERS),
    "surveys": (*_START, *_SURVEYS),
    "households": (*_START, *_HOUSEHOLDS),
}
"""By the inbox folder that takes the form's exports."""
