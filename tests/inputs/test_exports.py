"""Files as loggers and agencies export them. The made-up ones follow each format's layout."""

import json

import pandas as pd
import pytest

from analysis import inputs

CFS = 0.3048**3
MEANS = {"mean_c": "temperature_c", "mean_m3s": "discharge_m3s"}


def test_real_exports_give_the_reference_rows_times_and_means(reference):
    folder = reference / "telemetry" / "exports"
    records = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    assert records
    for expected in records:
        table = inputs.read(expected["kind"], folder / expected["file"]).table
        times = table["date" if expected["kind"] == "fish" else "time"]
        assert len(table) == expected["rows"], expected["file"]
        assert times.count() == expected.get("rows_with_time", expected["rows"])
        assert (times.min().isoformat(), times.max().isoformat()) == tuple(
            pd.Timestamp(expected[end]).isoformat() for end in ("first", "last")
        )
        for key in filter(lambda key: key.startswith("mean_"), expected):
            # The reference means are rounded to six decimals.
            assert table[MEANS.get(key, key[5:])].mean() == pytest.approx(expected[key], abs=1e-6)


def test_field_sheet(awkward):
    reading = inputs.read("fish", awkward / "fish_field_sheet.csv")
    assert reading.to_csv().splitlines() == [
        "waterbody,date,length_mm,age,sex",
        "Mill Pond,2024-07-14,112,1,M",
        "Mill Pond,2024-07-14,168,2,F",
        "Mill Pond,2024-07-15,205,3,F",
        "Mill Pond,2024-07-15,241,,",
    ]
    assert list(reading.table.index) == [4, 5, 7, 8]
    assert '"TL (cm)" as length_mm (total length, converted from cm)' in reading.notes[1]


LOGGERS = {
    "HOBOconnect": "#,Date-Time (EDT),Ch:1 - Temperature   (°F),Ch:2 - Light\n1,07/14/2024 13:00:00,50,9\n",
    "HOBOconnect, both offsets": "#,Date-Time (EST/EDT),Temperature (°C)\n1,07/14/2024 13:00:00,10\n",
    "HOBOconnect, statistics": (
        "#,Date-Time (Eastern Daylight Time),Ch: 1 - Temperature Max : Max (Â°C ),"
        "Ch: 1 - Temperature Avg : Avg (Â°C )\n"
        "1,07/14/2024 13:00:00,11,10\n"
    ),
    "HOBOmobile": 'Serial Number:1\nDate Time - GMT -04:00,"Temp, (*C)"\n2024-07-14 13:00:00,10\n',
    "HOBOware, French": '"#";"Date Heure, GMT-04:00";"Temp., °C ()"\n1;14.07.24 13:00:00;10,000\n',
    "HOBOware, labelled channels": (
        '"Date","Time, GMT-04:00","Temp, °F (LGR S/N: 1, LBL: Air)","Temp, °F (LGR S/N: 1, LBL: Water)"\n'
        "07/14/24,01:00:00 PM,80,50\n"
    ),
    "Campbell": (
        '"TOA5","Site"\n"TIMESTAMP","RECORD","WTemp_Avg"\n"EDT","RN","Deg C"\n"","","Avg"\n'
        '"2024-07-14 13:00:00",1,10\n"2024-07-14 14:00:00",2,"NAN"\n'
    ),
    "a column of units": "Date/Time,Unit,Value\n7/14/24 1:00:00 PM EDT,F,50\n",
    "date in parts": "Year,Month,Day,Hour,tz,Water_Temp_degC\n24,7,14,13,EDT,10\n24,7,14,14,EDT,-9999\n",
    "NWIS, with daily extremes": (
        "# USGS\nagency_cd\tdatetime\ttz_cd\t1_00010_00001\t2_00010_00003\t2_00010_00003_cd\n"
        "5s\t20d\t6s\t14n\t14n\t10s\nUSGS\t2024-07-14 13:00\tEDT\t20\t10\tA\n"
        "USGS\t2024-07-14 14:00\tEDT\t\tEqp\tP\n"
    ),
}  # fmt: skip


@pytest.mark.parametrize("logger", LOGGERS)
def test_loggers(read, logger):
    assert (
        read("temperature", LOGGERS[logger]).to_csv() == "time,temperature_c\n2024-07-14T13:00:00-04:00,10\n"
    )


@pytest.mark.parametrize(
    ("text", "m3s"),
    [
        ('"","agency_cd","Date","X_00060_00003"\n"1","USGS",2024-07-14,100\n', 100 * CFS),
        ("agency_cd,Date,Flow,Flow_cd\nUSGS,2024-07-14,100,A\n", 100 * CFS),
        ("time,value,unit_of_measure\n2024-07-14,100,ft^3/s\n", 100 * CFS),
        ('Date,"Discharge, cubic feet per second"\n14-Jul-24,"1,200"\n', 1200 * CFS),
        (" ID,PARAM,Date,Value,SYM\n01A,1,2024/07/14,12.5,\n01A,2,2024/07/14,1.5,\n", 12.5),
        ("Date,Water Level / Niveau d'eau (m),Discharge / Débit (cms)\n2024-07-14,1,12.5\n", 12.5),
        ("Date,Q (L s⁻¹)\n2024-07-14,500\n", 0.5),
    ],
)
def test_gauges(read, text, m3s):
    assert read("discharge", text).table["discharge_m3s"].tolist() == [pytest.approx(m3s)]


@pytest.mark.parametrize(
    "text",
    [
        "site,date,discharge_m3s\n01054200,2024-07-14,1\n01054300,2024-07-14,2\n",
        "".join(
            f"# Site\nagency_cd\tsite_no\tdatetime\t{n}_30208\n"
            f"5s\t15s\t20d\t14n\nUSGS\t{site}\t2024-07-14\t{n}\n"
            for n, site in ((1, "01054200"), (2, "01054300"))
        ),
    ],
)
def test_two_gauges_are_never_pooled(read, refusal, hints, text):
    assert hints(refusal("discharge", text)) == [{"site": "01054200"}, {"site": "01054300"}]
    assert read("discharge", text, site="01054300").table["discharge_m3s"].tolist() == [2]


def test_movebank_is_in_utc_and_hides_its_outliers(read):
    reading = read(
        "fixes",
        "visible,timestamp,location-long,location-lat,tag-local-identifier,individual-local-identifier\n"
        "true,2024-07-14 10:00:00.000,-71,44,74,Ann\nfalse,2024-07-14 11:00:00.000,0,0,74,Ann\n",
    )
    assert reading.to_csv().splitlines()[1:] == ["Ann,2024-07-14T10:00:00+00:00,-71,44"]
    assert "Left out row 3: marked in Movebank as outliers." in reading.notes


def test_gpx_keeps_a_waypoint_with_no_time_and_ignores_the_track(read):
    reading = read(
        "fixes",
        '<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1">'
        '<wpt lat="44.5" lon="-71.125"><time>2024-07-14T10:00:00Z</time><name>007</name></wpt>'
        '<wpt lat="44.6" lon="-71.2"><name>008</name></wpt>'
        '<trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk></gpx>',
    )
    assert reading.to_csv().splitlines()[1:] == [
        "007,2024-07-14T10:00:00+00:00,-71.125,44.5",
        "008,,-71.2,44.6",
    ]
    assert "No time in row 2." in reading.notes


@pytest.mark.parametrize(
    "text",
    [
        '"","Lake","TL..mm."\n"1","Mill Pond",100\n"2","Mill Pond",1e+03\n',
        '"";"Lake";"TL..cm."\n"1";"Mill Pond";10,0\n"2";"Mill Pond";1e+02\n',
        '"lake" "tl"\n"1" "Mill Pond" 100\n"2" "Mill Pond" 1000\n',
    ],
    ids=["write.csv", "write.csv2", "write.table"],
)
def test_files_from_r(read, text):
    assert read("fish", text).to_csv() == "waterbody,length_mm\nMill Pond,100\nMill Pond,1000\n"
