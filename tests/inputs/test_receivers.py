"""The exports of fixed receivers, as saved."""

import pytest

from analysis.inputs import read

# Detections and tags, as counted with pandas in the folder's SOURCES.md.
COUNTS = {
    "oregon_upstream.txt": (781, 59),
    "oregon_downstream.txt": (824, 60),
    "oregon_download.txt": (238, 12),
    "biomark.txt": (73, 57),
    "ptagis.csv": (2000, 130),
    "vue.csv": (2000, 24),
}
LOGS = {
    "Oregon RFID, lined up with spaces": """HSGB> up
Reader: Mill Brook  Site: MB1
DTY          ARR           TRF       DUR       TTY            TAG          SCD   NCD   TSS
E  2024-07-14 20:15:35.306 U Database file created
S  2024-07-30 20:53:49.000 G      00:01:09.500   A        900_226000000001 MB1      84    563 /   680
""",
    "an older Oregon RFID reader": """>UP
Reader: Noname  Site: MB1
Type,Date,Time,Duration,Type,Tag ID,Count,Gap
B,2003-00-B9,u3:20:M1.58,"Bad typecode: 65"
D,2024-07-30,20:53:49.00,00:01:09.50,HA,900_226000000001,3,
1 records
""",
}


@pytest.fixture
def saved(tmp_path):
    def save(*texts):
        paths = [tmp_path / f"download {n}.txt" for n in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        return paths

    return save


@pytest.mark.parametrize("name", COUNTS)
def test_real_exports_have_their_detections_and_tags(reference, name):
    reading = read("fixes", reference / "telemetry/receivers" / name)
    assert (len(reading.table), reading.table["fish_id"].nunique()) == COUNTS[name]
    assert reading.table["station"].notna().all()
    assert not reading.warnings


@pytest.mark.parametrize("log", LOGS)
def test_a_log_gives_its_detections_on_their_own_lines(saved, log):
    table = read("fixes", saved(LOGS[log])).table
    assert table.astype({"time": str}).to_dict("index") == {
        5: {
            "fish_id": "900_226000000001",
            "time": "2024-07-30 20:53:49",
            "station": "MB1",
            "duration_s": 69.5,
        }
    }


def test_the_antennas_of_one_reader_are_pointed_out_and_can_be_parted(saved):
    paths = saved(
        "MSG: 01 00 03/29/2024 14:03:02.500 Node Tuned\n"
        "TAG: 01 03 03/29/2024 14:34:07.380 3DD.0030000001\n"
        "TAG: 01 04 03/29/2024 14:35:07.380 3DD.0030000001\n"
    )
    assert "station=Reader_ID+Antenna_ID" in read("fixes", paths).warnings[0]
    parted = read("fixes", paths, columns="station=Reader_ID+Antenna_ID")
    assert (list(parted.table["station"]), parted.warnings) == (["01+03", "01+04"], [])


def test_downloads_that_overlap_count_a_detection_once(saved):
    header, *rows = ["tag,time,station\n"] + [f"A,2024-06-01 10:0{n},weir\n" for n in (1, 2, 2, 3, 4)]
    reading = read("fixes", saved(header + "".join(rows[:4]), header + "".join(rows[1:])))
    assert list(reading.table["time"].dt.minute) == [1, 2, 2, 3, 4]
    assert not reading.warnings


def test_readers_that_all_have_the_factory_s_name_are_pointed_out(saved):
    paths = saved(*(f"tag,time,Reader ID\nA,2024-06-01 10:0{n},01\n" for n in (1, 2)))
    assert "station=file name" in read("fixes", paths).warnings[0]
    assert read("fixes", paths, columns="station=file name").table["station"].nunique() == 2


def test_a_receiver_stands_for_a_station_that_was_not_named(saved):
    text = "Time,Receiver,Transmitter,Station Name\n2024-06-01 10:00,R1,A,Weir\n2024-06-01 11:00,R2,A,"
    assert list(read("fixes", saved(text)).table["station"]) == ["Weir", "R2"]


def test_a_site_beside_a_position_is_no_station_and_a_lone_release_date_is_the_time(saved):
    table = read("fixes", saved("fish,release date,site,rkm\nA,2024-06-01,pool,3")).table
    assert list(table) == ["fish_id", "time", "river_km"]


def test_a_list_of_tags_needs_no_header(saved):
    assert list(read("tags", saved("3DD.0030000001\n3DD.0030000002\n")).table["fish_id"]) == [
        "3DD.0030000001",
        "3DD.0030000002",
    ]
