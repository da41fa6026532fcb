import polars as pl

from earnotch.core.months import parse_month
from earnotch.reports.content.figures import Figures
from earnotch.reports.content.survey_terms import SurveyTerms
from tests.messages.test_language import language

TERMS = SurveyTerms(language("en"))


def alerts(**tables):
    frames = {name: pl.read_csv(text.encode()) for name, text in tables.items()}
    return TERMS.of(Figures(frames, parse_month("2025-11"))).alerts()


def test_a_campaign_is_mentioned_from_three_months_before_it_is_due():
    header = "zone,due_month,is_due,doses\n"
    assert alerts(campaigns=header + "A,2026-03,false,500") == []
    assert alerts(campaigns=header + "A,2026-02,false,500\nB,2026-06,false,100") == [
        "A rabies vaccination campaign is due from February 2026 in A. It needs about 500 doses."
    ]
    assert alerts(campaigns=header + "A,2025-01,true,500\nB,2025-11,true,\nC,2025-12,false,9") == [
        "A rabies vaccination campaign is due now in A and B."
    ]


def test_only_the_latest_surveys_clash_and_the_citys_comes_first():
    [said] = alerts(
        cross_checks="""zone,month,notch_month,method,counts,estimate,notch_estimate,verdict
A,2025-10,2025-10,chapman,roaming_dogs,900,300,higher
,2025-09,2025-09,block_fraction,visible_dogs,5200,2000,higher
B,2025-01,2025-01,chapman,roaming_dogs,50,300,lower
B,2025-10,2025-10,chapman,roaming_dogs,280,300,consistent
C,2020-01,2020-01,chapman,roaming_dogs,50,300,lower"""
    )
    assert said.startswith("Block count found about 5,200 for the whole city")
    assert said.endswith("Further clashes: 1.")


def test_a_method_that_cannot_see_uneven_detection_shows_no_upper_limit():
    shown = [TERMS.limits({"method": method, "lower": 80, "upper": 140}) for method in ("schnabel", "closed_mt")]
    assert shown == ["80 or more", "80 to 140"]
