import duckdb

from tests.sql.marts.given import assert_mart

VISITS = """
    place_id, date,       dog_id, sex,    procedure,  outcome
    1,        2024-01-10, a1,     female, sterilised, released
    2,        2025-01-05, A1,     female, recaptured, released
    2,        2025-01-20, A1,     female, recaptured, released
    3,        2025-01-05, A1,     male,   sterilised, released
    1,        2024-01-11, B2,     female, sterilised, released
    1,        2024-07-01, B2,     male,   sterilised, released
    1,        2024-01-12, C3,     male,   sterilised, died
"""


def test_only_an_id_that_recurs_in_one_city_is_repeated():
    [(first, second)] = duckdb.sql("select hash('a', 'A1'), hash('a', 'B2')").fetchall()
    assert_mart("repeated_ids", f"id_hash\n{first}\n{second}", releases=VISITS)


def test_a_repeat_visit_points_to_the_first_release():
    expected = """
        row_id, dog_id, first_released_on, first_place_id, is_other_sex, is_sterilised_again
        2,      A1,     2024-01-10,        1,              false,        false
        3,      A1,     2024-01-10,        1,              false,        false
        6,      B2,     2024-01-11,        1,              true,         true
    """
    assert_mart("repeat_visits", expected, releases=VISITS)


def test_a_dog_that_comes_back_or_dies_is_no_new_mark():
    expected = """
        place_id, date,       procedure,  outcome,  is_new_mark, reused_tags
        1,        2024-01-10, sterilised, released, true,        0
        2,        2025-01-05, recaptured, released, false,       0
        2,        2025-01-20, recaptured, released, false,       0
        3,        2025-01-05, sterilised, released, true,        0
        1,        2024-01-11, sterilised, released, true,        0
        1,        2024-07-01, recaptured, released, false,       1
        1,        2024-01-12, sterilised, died,     false,       0
    """
    assert_mart("clinic_records", expected, releases=VISITS)


def test_an_identified_dog_counts_once_a_month_where_it_was_first_released():
    expected = """
        place_id, date,       months_at_large, dogs, other_dogs
        1,        2024-01-01, ,                2,    0
        3,        2025-01-01, ,                1,    0
        1,        2025-01-01, 12,              1,    0
        1,        2024-07-01, 6,               0,    1
    """
    assert_mart("identified_dogs", expected, releases=VISITS)


def test_sightings_are_summed_by_day_and_route_or_team():
    counters = """
        date,       is_month, team, marked, unmarked
        2025-03-10, false,    A,    2,      3
        2025-03-10, false,    A,    1,      1
        2025-03-10, false,    B,    5,      0
        2025-04-01, true,     A,    40,     60
    """
    surveys = """
        route, survey_id, marked, unmarked, assessed
        R1,    s1,        4,      6,        0
        R1,    s2,        1,      0,        0
        R2,    s3,        0,      0,        9
    """
    expected = """
        date,       is_survey, route, observer, marked, unmarked, is_month
        2025-03-10, false,     ,      A,        3,      4,        false
        2025-03-10, false,     ,      B,        5,      0,        false
        2025-04-15, false,     ,      A,        40,     60,       true
        2025-03-10, true,      R1,    ,         5,      6,        false
    """
    assert_mart("daily_sightings", expected, counters=counters, surveys=surveys)


def test_each_observers_walks_of_a_named_route_are_counted():
    surveys = """
        route, survey_id, observer, marked, unmarked, unknown, pups
        R1,    s1,        Asha,     4,      6,        1,       9
        R1,    s1,        ASHA,     1,      0,        0,       0
        R1,    s2,        Asha,     2,      2,        0,       0
        R1,    ,          Ravi,     0,      0,        0,       0
        ,      s3,        Ravi,     7,      7,        0,       0
    """
    expected = """
        route, observer, walks, adults
        R1,    asha,     2,     16
        R1,    ravi,     1,     0
    """
    assert_mart("route_walks", expected, surveys=surveys)


def test_a_tattoos_year_counts_only_on_a_recapture_that_no_id_traces():
    releases = """
        date,       dog_id, procedure,  tattoo_year, count
        2023-01-10, A1,     sterilised, 2023,        1
        2025-01-05, A1,     recaptured, 2023,        1
        2025-01-06, ,       recaptured, 2023,        2
        2025-01-20, B2,     recaptured, 2023,        1
        2025-01-21, ,       recaptured, ,            1
    """
    assert_mart("tattooed_dogs", "date, tattoo_year, dogs\n2025-01-01, 2023, 3", releases=releases)


def test_removals_are_summed_by_month_with_those_that_may_be_the_registers_adoptions():
    removals = """
        date,       count, marked, reason
        2025-01-05, 10,    4,      adopted
        2025-01-09, 20,    ,
        2025-01-20, 30,    30,     sheltered
        2025-02-01, 5,     0,
    """
    expected = """
        date,       dogs, examined, marked, may_be_adopted
        2025-01-01, 60,   40,       34,     24
        2025-02-01, 5,    5,        0,      0
    """
    assert_mart("monthly_removals", expected, removals=removals)
