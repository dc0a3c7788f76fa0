"""Encodings, layouts, workbooks and limits."""

import io
import zipfile
from datetime import date, time

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from analysis import inputs
from analysis.errors import InputError
from analysis.inputs import limits


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Lac Écho doré", "cp1252"),
        ("Lac Écho doré", "mac_roman"),
        ("Jezioro Łąkie", "cp1250"),
        ("Озеро Байкал", "cp1251"),
        ("Озеро Байкал", "utf-16-le"),
        ("Mývatn", "utf-32"),
    ],
)
def test_encodings(read, name, encoding):
    reading = read("fish", f"waterbody,length_mm\n{name},120\n".encode(encoding))
    assert reading.table["waterbody"].tolist() == [name]
    assert encoding.startswith("utf") or f'read as {encoding}, which gives "{name}"' in " ".join(
        reading.notes
    )


def test_a_windows_byte_among_utf8_spoils_neither(read):
    content = "lake,tl\nLac Écho,120\n".encode() + "Doré,130\n".encode("cp1252")
    assert read("fish", content).table["waterbody"].tolist() == ["Lac Écho", "Doré"]


def test_a_named_encoding_is_used_or_refused(read, refusal):
    content = "lake,tl\n青海湖,120\n".encode("gbk")
    assert read("fish", content, encoding="gbk").table["waterbody"].tolist() == ["青海湖"]
    assert "not in the encoding utf-8" in refusal("fish", content, encoding="utf-8")
    assert "not an encoding" in refusal("fish", content, encoding="klingon")


@pytest.mark.parametrize(
    "text",
    [
        "Lake:,Mill Pond\nDate:,2024-07-14\n\nLake,Length\nA,120\nA,130\n",
        "sep=;\nLake;Length\nA;120\nA;130\n",
        "Lake,Length\n,(cm)\nA,12\nA,13\n",
        "Lake,Length\nA,120\nLake,Length\nA,130\n",
        "Lake,Length\nA,120\nA,130\nMean,125\nMax,130\n\nNotes: nets set overnight\n",
        "Length (cm)\r12,0\r13,0",
        "lake   length\nA      120\nA      130\n",
    ],
)
def test_only_the_records_are_read(read, text):
    assert read("fish", text).table["length_mm"].tolist() == [120, 130]


def test_a_total_with_no_label_is_not_a_fish(read):
    reading = read("fish", "lake,tl\nA,100\nA,200\nA,300\n,600\n")
    assert reading.table["length_mm"].tolist() == [100, 200, 300]
    assert "Left out row 5: the totals or means of the rows above." in reading.notes


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "the file is empty"),
        ("lake,length_mm\n", "no rows of data"),
        ("lake,length_mm\nA,\n", "No row has"),
        (
            "lake,girth\nA,120\n",
            'no column was found for length_mm. The headers in row 1 are "lake", "girth"',
        ),
        ("lake,length_cm\nA,12\nA,11,2\n", "row 3 has 3 cells under 2 headers"),
        ("lake,length_cm,age\nA,12\nA,11,2,3\n", "row 3 has 4 cells under 3 headers"),
        ('lake,tl,notes\nA,120,"\nA,130,ok\nA,140,"\n', "row 2 opens a quotation mark"),
        ('lake,tl\nA,120\n"B,130\n', "row 3 opens a quotation mark"),
        ("<html><table></table></html>", "web page"),
        ("<gpx><trk/></gpx>", "no waypoints"),
        ('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "GPX is damaged"),
        (b"%PDF-1.7", "PDF"),
        (b"PK\x03\x04 cut short", "not a workbook"),
        (bytes(range(256)) * 4, "neither text nor a workbook"),
    ],
)
def test_a_refusal_names_its_cause(refusal, content, cause):
    message = refusal("fish", content)
    assert message.startswith("data.csv") and cause.lower() in message.lower()


def test_a_value_that_may_have_slipped_into_a_blank_column_is_pointed_out(read):
    assert "Check row 3 for slipped values" in " ".join(read("fish", "tl,notes\n120,\n130,5,\n").notes)


def test_faults_come_together_under_the_rows_that_a_spreadsheet_shows(refusal):
    rows = [["Survey"], [], ["TL (mm)", "Age", "Notes"], [120, 1, "two\nlines"], ["12o", "two"], [-5, 1]]
    text = 'Survey\n\nTL (mm),Age,Notes\n120,1,"two\nlines"\n12o,two,\n-5,1,\n'
    for content, source in ((text, "data.csv"), ({"2024": rows}, 'data.xlsx, sheet "2024"')):
        assert [line.split(" To read")[0] for line in refusal("fish", content).splitlines()] == [
            f'{source}, row 5, column "TL (mm)": "12o" is not a number.',
            f'{source}, row 6, column "TL (mm)": "-5" is outside the possible range of length_mm, '
            "1 to 5,000 mm.",
            f'{source}, row 5, column "Age": "two" is not an age.',
        ]
    assert "Likewise in 499 rows (4, 5, 6, 7, 8, 9, 10, 11, 12, …)." in refusal(
        "fish", "tl\n120\n" + "1x\n" * 500
    )


def test_missing_file_folder_and_kind(tmp_path):
    for kind, path, cause in [
        ("fish", tmp_path / "absent.csv", "there is no file"),
        ("fish", tmp_path, "is a folder"),
        ("fsh", tmp_path, 'Did you mean "fish"'),
    ]:
        with pytest.raises(InputError, match=cause):
            inputs.read(kind, path)


def test_the_sheet_is_found_or_asked_for(read, refusal, hints):
    book = {
        "Key": [["Length", "of the fish"]],
        "Summary": [["Mean length (mm)"], [1]],
        "Year 1": [["TL"], [120]],
    }
    assert read("fish", book).source == 'data.xlsx, sheet "Year 1"'
    book["2024"] = [["TL"], [130]]
    assert hints(refusal("fish", book)) == [{"sheet": name} for name in ("all", "Year 1", "2024")]
    assert read("fish", book, sheet=2024).table["length_mm"].tolist() == [130]
    assert 'Did you mean "2024"' in refusal("fish", book, sheet="2025")


def test_typed_and_merged_cells_in_a_workbook_with_the_wrong_extension(saved):
    rows = [[150.125, date(2024, 7, 2), time(9, 45), 1.234], [None, date(2024, 7, 3), time(0, 5), "2,5"]]
    path = saved(
        {"Fixes": [["Tag", "Date", "Time", "rkm"], *rows, [230000228590, date(2024, 7, 3), time(1), 3]]}
    )
    book = openpyxl.load_workbook(path)
    book.active.merge_cells("A2:A3")
    book.save(path.with_suffix(".csv"))
    assert inputs.read("fixes", path.with_suffix(".csv")).to_csv().splitlines()[1:] == [
        "150.125,2024-07-02T09:45:00,1.234",
        "150.125,2024-07-03T00:05:00,2.5",
        "230000228590,2024-07-03T01:00:00,3.0",
    ]


@pytest.mark.parametrize(("limit", "value"), [("FILE_MB", 1e-5), ("ROWS", 3), ("COLUMNS", 1)])
def test_limits_on_text(refusal, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    assert "the limit of" in refusal("fish", "tl,age\n" + "120,1\n" * 5)


def test_limits_on_workbooks_apply_before_anything_is_unpacked(saved, refusal, monkeypatch):
    path = saved({"Fish": [["TL"], [120]]})
    book = openpyxl.load_workbook(path)
    book.active["XFD1048576"] = "stray"
    book.save(path)
    assert "spans 1,048,576 rows and 16,384 columns" in refusal("fish", path.read_bytes())

    monkeypatch.setattr(limits, "UNPACKED_MB", 1)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2_000_000)
    assert "unpacks to more than the limit of 1 MB" in refusal("fish", packed.getvalue())


def test_zeros_that_only_a_number_format_shows_are_kept(saved):
    path = saved({"Fixes": [["Tag", "Date", "rkm"], [7, date(2024, 7, 2), 1]]})
    book = openpyxl.load_workbook(path)
    book.active["A2"].number_format = "000"
    book.save(path)
    assert inputs.read("fixes", path).table["fish_id"].tolist() == ["007"]


def test_a_missing_column_is_reported_against_the_real_header(refusal):
    sheet = "Mill Pond netting\n\nLake,Date,Age\n" + "Mill Pond,7/15/2024,n/a\n" * 3
    assert 'The headers in row 3 are "Lake"' in refusal("lakes", sheet.encode())


def test_a_workbook_is_read_as_it_is_shown(saved):
    rows = [["Date", "Tag", "Length (mm)", None], [None, None, "Fork", "Total"], [44025, 150.12, 105, 112]]
    book = openpyxl.load_workbook(path := saved({"Fish": rows}))
    book.epoch = CALENDAR_MAC_1904
    book.active["B3"].number_format = "0.000"
    for cells in ("A1:A2", "B1:B2", "C1:D1"):
        book.active.merge_cells(cells)
    book.save(path)
    reading = inputs.read("fish", path)
    assert (reading.to_csv().split()[1], reading.length_type) == ("2024-07-14,112,150.120", "total")
