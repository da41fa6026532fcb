import pytest


@pytest.fixture(scope="module")
def results(jamshedpur):
    return jamshedpur.results("2017-11")


def test_the_register_loads_but_for_rows_with_no_release_date(jamshedpur):
    register = jamshedpur.table("upload_status").filter(kind="releases").row(0, named=True)
    assert (register["rows_kept"], register["rows_set_aside"]) == (20_879, 36)


@pytest.mark.parametrize(
    ("month", "marked_alive", "seen", "marked", "estimate", "lower", "upper"),
    [
        ("2014-11", 6_224.1, 2_457, 902, 15_796, 9_381, 26_596),
        ("2015-11", 9_569.0, 2_758, 1_223, 21_154, 14_998, 29_837),
        ("2016-11", 12_553.6, 2_992, 1_497, 24_374, 15_893, 37_382),
        ("2017-11", 8_988.7, 3_187, 1_644, 17_542, 12_204, 25_215),
    ],
)
def test_estimates_match_the_reference_calculation(results, month, marked_alive, seen, marked, estimate, lower, upper):
    assert results.table("cohorts").filter(month=month)["marked_alive"].item() == pytest.approx(marked_alive, abs=0.05)
    row = results.table("estimates").filter(level="city", group="all", month=month).row(0, named=True)
    assert (row["dogs_seen"], row["marked_seen"], row["status"]) == (seen, marked, "ok")
    assert (row["estimate"], row["lower"], row["upper"]) == pytest.approx((estimate, lower, upper), abs=1)
