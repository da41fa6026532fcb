"""The household questionnaire of United Against Rabies 2026 (annex B), beyond the number of dogs.

A form's repeat arrives as one cell for each question, headed "each ...", with its answers parted by "|".
"""

import polars as pl

from earnotch.messages import Message
from earnotch.schemas.inputs import common
from earnotch.schemas.inputs.kind import Field, Rule, phrases, vocabulary

LONGEST_ANSWERS = 5000


def _each(name: str, synonyms: str) -> Field:
    return Field(
        name, "text", ",".join(f"each {header}" for header in phrases(f"{name},{synonyms}")), longest=LONGEST_ANSWERS
    )


_YES_NO = vocabulary(yes=",".join(common.YES), no=",".join(common.NO))
_WHEREABOUTS = vocabulary(
    outside="roaming, free roaming, street, on the street, outside the premises",
    home="at home, house, in the house, yard, in the yard, walk, on a walk",
)
COUNTED = {
    "roaming": (_each("dog_roaming", "roaming, roams, roam, free roaming, allowed to roam"), _YES_NO, "yes"),
    "confined": (_each("dog_confined", "confined, always confined"), _YES_NO, "yes"),
    "vaccinated": (_each("dog_vaccinated", "vaccinated, is vaccinated, rabies vaccinated"), _YES_NO, "yes"),
    "marked": (_each("dog_marked", "marked, marked as vaccinated, collared"), _YES_NO, "yes"),
    "sterilised": (_each("dog_sterilised", "sterilised, sterilized, neutered"), _YES_NO, "yes"),
    "female_dogs": (_each("dog_sex", "sex, gender"), common.SEXES, "female"),
    "outside": (_each("dog_whereabouts", "whereabouts, where now, where is the dog now"), _WHEREABOUTS, "outside"),
}
"""For a number of the household's dogs: the question asked of each dog, its answers, and the one that counts."""

OF_EACH = (
    _each("dog_age", "age, age group"),
    _each("confinement", "hours confined"),
    _each("last_vaccinated", "when vaccinated"),
    _each("vaccinated_by", "vaccinator"),
    _each("purpose", "role, use"),
    _each("breed", ""),
    _each("source", "how acquired, acquired, origin"),
    _each("bitten_person", "who was bitten, victim"),
    _each("bitten_by", "biting dog"),
    _each("bite_care", "what was done, treatment"),
)
"""Their answers are tallied as given, by the dog or the bite."""
OF_HOUSEHOLD = (
    Field("dwelling", "text", "dwelling type, type of dwelling, house type"),
    Field("cares_for_strays", "text", "feeds strays"),
    Field("troubled_by_strays", "text", "concerned about strays"),
    Field("concern", "text", "concerns, kind of trouble", longest=LONGEST_ANSWERS),
    Field("stray_trend", "text", "change in strays"),
    Field("stray_management", "text", "how to manage strays"),
)
CONCERNS = ("Biting", "Chasing", "Barking", "Fouling", "Rabies", "Traffic", "Livestock", "Suffering", "Other")
"""The form's choices. Each is one word, as exports part several by spaces."""
PAST_YEAR = {
    "dogs_year_ago": "dogs a year ago, dogs owned a year ago, dogs 12 months ago, dogs last year",
    "died": "dogs died, dogs that died, dog deaths",
    "gone": "dogs gone, dogs lost, dogs given away",
    "litters": "number of litters, litters born",
    "pups_born": "puppies born",
    "pups_kept": "puppies kept",
    "pups_given": "puppies given, pups given away, puppies given away, pups sold or given away",
    "pups_abandoned": "puppies abandoned",
    "pups_died": "puppies died, pups that died",
    "bites": "dog bites, people bitten, number of bites",
}


def _meanings(field: Field, meanings: dict[str, str]) -> pl.Expr:
    """One for each dog: null where it is not known, and "?" where it is not understood."""
    word = pl.element().str.to_lowercase().str.replace_all(r"[^\pL\pM\pN]+", " ").str.strip_chars()
    known = dict.fromkeys(("", "do not know", *common.UNKNOWN, *common.MISSING)) | meanings
    return pl.col(field.name).str.split("|").list.eval(word.replace_strict(known, default="?", return_dtype=pl.String))


DOGS_DESCRIBED = pl.max_horizontal(pl.col(field.name).str.split("|").list.len() for field, _, _ in COUNTED.values())


def dogs_that_are(name: str) -> pl.Expr:
    """Null unless the question was answered for every one of the household's dogs."""
    field, meanings, wanted = COUNTED[name]
    answers = _meanings(field, meanings)
    is_whole = (answers.list.drop_nulls().list.len() == pl.col("dogs")) & ~answers.list.contains("?")
    return pl.when(is_whole).then(answers.list.count_matches(wanted)).cast(pl.Int32)


UNKNOWN_ANSWERS = tuple(
    Rule(
        field.name,
        _meanings(field, meanings).list.contains("?"),
        Message("cells.unknown_answer", answers=dict.fromkeys(meanings.values())),
        is_fatal=False,
    )
    for field, meanings, _ in COUNTED.values()
)
