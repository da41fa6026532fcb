def test_each_route_has_its_dogs_per_survey_whatever_its_spelling(programme):
    programme.upload(
        "surveys/a.csv",
        "date,zone,route,marked,unmarked,pups\n2025-05-03,North,R10,4,6,2\n2025-05-04,North,r10,6,14,0\n"
        "2025-05-04,North,R2,1,2,0\n2025-11-04,North,R2,3,2,1\n",
    )
    assert programme.results("2025-11").table("routes").drop("city").rows() == [
        ("North", "R2", "2025-05", 1, 3, 3, 1),
        ("North", "R2", "2025-11", 1, 6, 5, 3),
        ("North", "R10", "2025-05", 2, 16, 15, 5),
    ]
