"""Simulated dog surveys, in the shapes that form tools, event loggers and trackers export."""

import json
from datetime import date, datetime

import pytest
import shapely
from shapely.geometry import shape

from earnotch.messages.errors import RefusedFileError
from tests.programme import DATA, needs_public_data
from tests.reading import Read, layout
from tests.spreadsheets import workbook, zipped

COUNTS = ("marked_female", "marked_male", "unmarked_female", "unmarked_male", "pups")
DOGS = (("yes", "female", "adult"), ("no", "male", "adult"), ("no", "female", "pup"))
KOBO_TAIL = ["_id", "_uuid", "_submission_time", "_validation_status", "_notes", "_status", "_submitted_by", "_index"]


def kobo(submissions, separator="/"):
    """Each submission is (uuid, validation status, dogs)."""
    main = [["start", "end", "today", f"place{separator}zone", f"place{separator}route", *KOBO_TAIL]]
    repeat = [[*(f"dogs{separator}{name}" for name in ("notched", "sex", "age")), "_index", "_parent_table_name"]]
    repeat[0] += ["_parent_index", "_submission__id", "_submission__uuid", "_submission__submission_time"]
    sent = datetime(2025, 3, 9, 12)
    for index, (uuid, status, dogs) in enumerate(submissions, 1):
        answers = [datetime(2025, 3, 4, 6), datetime(2025, 3, 4, 8), date(2025, 3, 4), "North", "R1"]
        main.append([*answers, 900 + index, uuid, sent, status, None, "submitted_via_web", None, index])
        for dog in dogs:
            repeat.append([*dog, len(repeat), "Street dog survey", index, 900 + index, uuid, sent])
    return workbook({"Street dog survey": main, "dogs": repeat})


@pytest.mark.parametrize("separator", "/.")
def test_kobo_repeats_are_joined_without_rejected_or_twice_sent_submissions(separator):
    submissions = [("a", "Approved", DOGS), ("b", "Not Approved", DOGS), ("c", None, DOGS[:1]), ("c", None, DOGS[:1])]
    read = Read(kobo(submissions, separator), "surveys")
    assert read.total(*COUNTS) == (2, 0, 0, 1, 1)
    assert set(read.rows("date", "zone", "route")) == {("2025-03-04", "North", "R1")}
    assert read.problems.is_empty()


def test_a_later_export_edits_and_rejects_submissions_though_its_indexes_shift(programme):
    programme.upload("surveys/1.xlsx", kobo([("a", None, DOGS), ("b", None, DOGS), ("c", None, DOGS)])).load()
    programme.upload("surveys/2.xlsx", kobo([("d", None, DOGS), ("b", "Not Approved", DOGS), ("a", None, DOGS[:1])]))
    programme.load()
    assert sorted(programme.table("stg_sightings")["submission_id"]) == list("acccddd")


def test_a_kobo_csv_of_tallies_with_labels_for_headers():
    header = ["start", "today", "Survey date", "Zone", "Notched dogs", "Unnotched dogs", *KOBO_TAIL]
    row = ["2025-03-05 06:30:12.239000+05:30", "2025-03-05", "2025-03-04", "North", 7, 9, 1, "a", "", "", "", "", "", 1]
    content = "".join(";".join(f'"{cell}"' for cell in line) + "\n" for line in (header, row))
    assert Read(content, "surveys").rows("date", "marked", "unmarked", "submission_id") == [("2025-03-04", 7, 9, "a")]


ODK = {
    "survey.csv": "SubmissionDate,start,place-zone,place-route,meta-instanceID,KEY,SubmitterID,Status,ReviewState\n"
    "2025-03-09T13:30:32.331Z,2025-03-03T23:29:12.762Z,North,R1,uuid:a,uuid:a,5,,approved\n"
    "2025-03-09T13:30:32.331Z,2025-03-03T23:29:12.762Z,North,R2,uuid:b,uuid:b,5,,rejected\n",
    "survey-dogs.csv": "notched,sex,age,PARENT_KEY,KEY\nyes,female,adult,uuid:a,uuid:a/dogs[1]\n"
    ",,,uuid:a,uuid:a/dogs[2]\nno,male,adult,uuid:a,uuid:a/dogs[3]\nyes,male,adult,uuid:b,uuid:b/dogs[1]\n",
    "survey-photos.csv": "photo,PARENT_KEY,KEY\n1.jpg,uuid:a,uuid:a/photos[1]\n",
    "media/1.jpg": b"\xff\xd8",
}


def test_an_odk_zip_leaves_out_empty_repeats_and_rejections():
    read = Read(zipped(ODK), "surveys")
    assert read.rows("date", "route", "marked", "unmarked") == [("2025-03-04", "R1", 1, 0), ("2025-03-04", "R1", 0, 1)]
    assert read.problems.is_empty()
    with pytest.raises(RefusedFileError, match="whole export"):
        Read(ODK["survey-dogs.csv"], "surveys")


def test_an_export_whose_every_submission_was_rejected_is_empty_but_not_refused():
    read = Read(zipped(ODK | {"survey.csv": ODK["survey.csv"].replace("approved", "rejected")}), "surveys")
    assert (read.records.height, read.batch.withdrawn) == (0, ("a", "b"))


def test_a_submissions_tallies_are_not_multiplied_by_a_repeat_about_something_else():
    members = {
        "f.csv": "SubmissionDate,today,marked,unmarked,KEY\n2025-03-09,2025-03-04,3,4,a\n",
        "f-observers.csv": "sex,age,PARENT_KEY,KEY\nF,adult,a,1\nM,adult,a,2\n",
    }
    assert Read(zipped(members), "surveys").rows("marked", "unmarked") == [(3, 4)]


def test_a_logger_file_may_split_date_from_time_and_name_its_channels():
    content = '#,Date,"Time, GMT+05:30",Notched (LGR S/N: 1),"Temp, °C (LGR S/N: 1)"\n'
    content += "1,03/04/25,06:00:00,7,20\n2,03/04/25,07:00:00,9,25\n"
    assert Read(content, "counters").rows("date", "marked", "unmarked") == [("2025-03-04", 2, 0)]


def test_nested_odk_repeats_inherit_from_both_parents():
    members = {
        "f.csv": 'SubmissionDate,today,SET-OF-street,KEY\n"Mar 9, 2025 11:35:19 AM",2025-03-04,a/street,a\n',
        "f-street.csv": "route,SET-OF-dog,PARENT_KEY,KEY\nR1,,a,a/street[1]\nR2,,a,a/street[2]\n",
        "f-dog.csv": "category,PARENT_KEY,KEY\nmarked,a/street[1],x\nunmarked,a/street[2],y\n",
    }
    assert Read(zipped(members), "surveys").rows("date", "route", "marked") == [
        ("2025-03-04", "R1", 1),
        ("2025-03-04", "R2", 0),
    ]


def test_epicollect_branches_join_their_entries():
    members = {
        "form-1__survey.csv": "\ufeffec5_uuid,created_at,uploaded_at,title,1_Date,2_Zone,3_Dogs\n"
        "a,2025-03-05T01:00:00.000Z,2025-03-09T01:00:00.000Z,North,14/03/2025,North,2\n",
        "branch-1__dogs.csv": "\ufeffec5_branch_owner_uuid,ec5_branch_uuid,created_at,uploaded_at,title,4_Notched,"
        "5_Sex,lat_6_Location,long_6_Location,accuracy_6_Location\n"
        "a,x,2025-03-05T01:00:00.000Z,2025-03-09T01:00:00.000Z,Yes,Yes,Female,26.91,75.78,4\n"
        "a,y,2025-03-05T01:05:00.000Z,2025-03-09T01:00:00.000Z,No,No,Male,26.91,75.78,4\n",
    }
    read = Read(zipped(members), "surveys")
    assert read.rows("date", "zone", "marked", "unmarked") == [
        ("2025-03-14", "North", 1, 0),
        ("2025-03-14", "North", 0, 1),
    ]


def test_a_loggers_running_totals_become_presses_across_a_reset():
    content = (
        '\ufeff"Plot Title: Van 1"\n"#","Date Time, GMT+05:30","Event (LGR S/N: 1, LBL: Notched)",'
        '"Event (LGR S/N: 1, LBL: Unnotched)","Host Connected (LGR S/N: 1)"\n'
        "1,03/04/25 06:00:00 AM,500.00,70.00,,Details\n2,03/04/25 06:10:00.5 AM,502.00\n"
        "3,03/04/25 11:50:00 PM,,71.00\0\n4,03/05/25 09:00:00 AM,,,Logged\n5,03/05/25 09:10:00 AM,1.00,0.00\n"
        "6,03/05/25 09:20:00 AM,2.00,3.00\n"
    )
    read = Read(content, "counters", 'date_order = "dmy"')
    days = read.records.select("date", "marked", "unmarked").group_by("date").sum().sort("date")
    assert days.rows() == [("2025-03-04", 2, 1), ("2025-03-05", 2, 3)]


@needs_public_data
@pytest.mark.parametrize(("name", "events"), [("2010_h01st_prcp", 81026 - 79569), ("20200416_A03_PRCP", 792)])
def test_real_logger_files_load_to_their_own_totals(name, events):
    content = (DATA / f"exports/hobo/{name}.csv").read_bytes()
    read = Read(content, "counters", layout('constants = { category = "marked" }'))
    assert read.total("marked") == (events,)
    assert read.problems.is_empty()
    assert Read(content, "counters").problems["check"][0] == "mostly_set_aside"


@needs_public_data
@pytest.mark.parametrize(
    ("name", "mapping", "records"),
    [
        ("kobo/with_repeat_sheet.xlsx", 'columns = { date = "start", sex = "members.sex" }', 12),
        ("kobo/kobotoolbox_submissions.csv", "", 3),
        ("kobo/kobotoolbox_submissions.xlsx", "", 3),
        ("odk/submissions.csv", "", 2),
    ],
)
def test_real_form_exports_give_a_record_for_each_entry(name, mapping, records):
    read = Read((DATA / "exports" / name).read_bytes(), settings=layout(mapping))
    assert (read.records["submission_id"].count(), read.batch.rows_set_aside) == (records, 0)


@needs_public_data
def test_a_real_track_gives_its_waypoint():
    mapping = layout('values.category = { "Punto de prueba" = "marked" }')
    read = Read((DATA / "exports/osmtracker/gpx-test.gpx").read_bytes(), "surveys", mapping)
    assert read.rows("date", "marked") == [("2001-05-17", 1)]


def track(points):
    waypoints = "".join(
        f'<wpt lat="{y}" lon="{x}"><time>2025-03-04T01:0{n % 10}:00Z</time><name><![CDATA[Notched male]]></name></wpt>'
        for n, (x, y) in enumerate(points)
    )
    return f'<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1" version="1.1">{waypoints}</gpx>'


def zones_found(programme, boundaries, name):
    (programme.root / name).write_bytes(boundaries)
    programme.configure(f'[[city]]\nname = "Testpur"\nboundaries = "{name}"\n')
    programme.load()
    return programme.table("stg_sightings").join(programme.table("place_names"), on="place_id").sort("row_id")["zone"]


def test_coordinates_find_their_zone_in_a_kml(programme):
    def ring(left, size):
        corners = ((left, left), (left + size, left), (left + size, left + size), (left, left + size), (left, left))
        return f"<LinearRing><coordinates>{' '.join(f'{x},{y},0' for x, y in corners)}</coordinates></LinearRing>"

    kml = (
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Placemark><name>Ring</name><Polygon>'
        f"<outerBoundaryIs>{ring(10, 3)}</outerBoundaryIs><innerBoundaryIs>{ring(11, 1)}</innerBoundaryIs></Polygon>"
        f"</Placemark><Placemark><name>Core</name><Polygon><outerBoundaryIs>{ring(11, 1)}</outerBoundaryIs></Polygon>"
        "</Placemark></Document></kml>"
    )
    programme.upload("surveys/a.gpx", track([(10.5, 10.5), (11.5, 11.5), (20, 20)]))
    programme.upload("surveys/b.csv", "today,category,where,_uuid,_index\n2025-03-04,pup,11.2 11.3 0 4.5,a,1\n")
    assert zones_found(programme, kml.encode(), "zones.kml").to_list() == ["Ring", "Core", None, "Core"]
    assert programme.table("open_problems")["message"].str.contains("outside every zone").to_list() == [True]


@needs_public_data
@pytest.mark.parametrize(("name", "count"), [("Jaipur_Zones", 10), ("Jaipur_Wards", 77)])
def test_a_point_in_each_of_jaipurs_areas_finds_it(programme, name, count):
    content = (DATA / f"boundaries/{name}.geojson").read_bytes()
    points = [shapely.make_valid(shape(f["geometry"])).representative_point() for f in json.loads(content)["features"]]
    programme.upload("surveys/a.gpx", track((point.x, point.y) for point in points))
    assert zones_found(programme, content, "zones.geojson").drop_nulls().n_unique() == count
