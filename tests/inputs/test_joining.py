"""Several sheets or files as one input, archives, and the first look at a file."""

import gzip
import io
import zipfile

import pytest

from analysis import inputs
from analysis.errors import InputError
from analysis.inputs import limits
from analysis.inputs.preview import kinds_of, preview


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("names", "lines"),
    [
        (["2023", "Nets 2024"], ["year,length_mm", "2023,120", "2024,130"]),
        (["Mill Pond", "Long Lake"], ["waterbody,length_mm", "Mill Pond,120", "Long Lake,130"]),
        (["Mill 2023", "Long 2024"], ["waterbody,year,length_mm", "Mill,2023,120", "Long,2024,130"]),
        (["Sheet1", "Sheet2"], ["length_mm", "120", "130"]),
    ],
)
def test_a_sheet_for_each_year_or_lake(read, names, lines):
    book = {"Notes": [["Made up"]], names[0]: [["TL (mm)"], [120]], names[1]: [["TL (cm)"], [13]]}
    reading = read("fish", book, sheet="all")
    assert reading.to_csv().splitlines() == lines
    assert reading.table.index.tolist() == [2, 12] and not reading.warnings


def test_any_column_can_come_from_the_sheets_name(read):
    book = {fish: [["Date", "rkm"], ["2024-07-14", km]] for fish, km in (("F1", 1), ("F2", 2))}
    table = read("fixes", book, sheet="all", columns="fish_id=sheet name").table
    assert table["fish_id"].tolist() == ["F1", "F2"]


def test_files_are_joined_whatever_their_headers(saved):
    paths = [
        saved("Lake,TL,Count\nMill,120,3\nMill,125,1\n", "a"),
        saved("water;total length (cm)\nMILL;13\n", "b"),
    ]
    assert inputs.read("fish", paths).to_csv().split() == [
        "waterbody,length_mm,count",
        "Mill,120,3",
        "Mill,125,1",
        "Mill,130,1",
    ]
    assert len(inputs.read("fish", paths, keep="length_mm=120").table) == 1


def test_files_that_do_not_belong_together_are_not_joined_silently(saved):
    with pytest.raises(InputError, match=r"a\.csv has total lengths, and b\.csv has fork"):
        inputs.read("fish", [saved("TL\n120\n", "a"), saved("FL\n120\n", "b")])
    fish = "TL,Weight\n120,15\n130,20\n140,25\n"
    assert "counted twice" in inputs.read("fish", [saved(fish, "a"), saved(fish, "b")]).warnings[0]
    loggers = [
        saved(f"time,temp C\n2024-07-14 10:00{zone},{n}\n", str(n)) for n, zone in enumerate(["-06:00", ""])
    ]
    with pytest.raises(InputError, match="-p timezone ZONE"):
        inputs.read("temperature", loggers)
    assert "same times" in inputs.read("temperature", loggers, timezone="America/Denver").warnings[0]


def test_zip_and_gzip(read, refusal, saved, hints):
    text, book = b"TL\n120\n", saved({"Fish": [["TL"], [120]]}).read_bytes()
    with_clutter = {"../a.csv": text, "__MACOSX/._a.csv": b"\0", "README.txt": "Made up"}
    for content in (gzip.compress(text), gzip.compress(book), zipped({"a.xlsx": book}), zipped(with_clutter)):
        assert read("fish", content).table["length_mm"].tolist() == [120]
    both = zipped({"fish 2023.csv": text, "fish 2024.csv": "TL\n130\n"})
    outcomes = [read("fish", both, **sheet).to_csv().split()[1:] for sheet in hints(refusal("fish", both))]
    assert outcomes == [["2023,120", "2024,130"], ["120"], ["130"]]
    assert "archive within an archive" in refusal("fish", gzip.compress(both))


def test_the_limits_hold_once_unpacked(refusal, monkeypatch):
    monkeypatch.setattr(limits, "FILE_MB", 0.01)
    text = b"TL\n" + b"120\n" * 5000
    for content in (gzip.compress(text), zipped({"a.csv": text})):
        assert "unzips to over 10,000 bytes" in refusal("fish", content)


def test_an_open_document_sheet_is_read_as_it_is_shown(read):
    def cell(shown, value=None, more=""):
        kind = f'"float" office:value="{value}"' if value else '"string"'
        return (
            f"<table:table-cell office:value-type={kind} {more}><text:p>{shown}</text:p></table:table-cell>"
        )

    rows = [
        cell("Lake") + cell("Tag") + cell("TL"),
        cell("Mill", more='table:number-rows-spanned="2"') + cell("150.120", 150.12) + cell("120", 120),
        "<table:covered-table-cell/>" + cell("007", 7) + cell("130", 130.4),
    ]
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    content = (
        f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Fish">'
        f"{body}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": "<m/>"}
    reading = read("fish", zipped(parts | {"content.xml": content}))
    assert reading.to_csv().split()[1:] == ["Mill,120.0,150.120", "Mill,130.4,007"]


def test_a_refused_file_has_a_preview(saved):
    rows = [["Nets"], ["Lake", "Length (cm)", "Girth; max"], *(["Mill", f"{n}x", 1.125] for n in range(30))]
    seen = preview("fish", [saved({"2023": rows, "2024": rows})], sheet="2024")
    assert (seen.sheets, seen.sheet, seen.rows[0]) == (["2023", "2024"], "2024", ["Mill", "0x", "1.125"])
    assert (seen.columns, seen.units) == (["waterbody", "length_mm", None], [None, "cm", None])
    assert (seen.values, seen.names[2]) == ([["Mill"], None, ["1.125"]], "column 3")
    assert preview("fish", saved("a,b\n1,2\n")).headers == ["a", "b"]
    assert preview("fish", saved(b"%PDF")).headers == []


@pytest.mark.parametrize(
    ("content", "likeliest"),
    [
        ("Net,Species,TL\n1,BKT,120\n", ["fish"]),
        ("Net,Date,Effort\n1,2024-07-14,2\n", ["samples"]),
        ("Tag,Date,rkm,TL\n1,2024-07-14,2,300\n", ["fixes"]),
        ("parameter_code,time,value\n00060,2024-07-14,2\n", ["discharge"]),
        (zipped({"river.shp": ""}), ["river"]),
        (b"%PDF", []),
    ],
)
def test_the_kind_of_a_file_is_guessed_from_its_headers(saved, content, likeliest):
    path = saved(content)
    assert kinds_of(path.rename(path.with_suffix(".zip")))[:1] == likeliest


def test_each_file_has_its_own_order_of_day_and_month(saved):
    paths = [saved("date,tl\n14/7/2023,100\n", "a"), saved("date,tl\n7/8/2024,110\n", "b")]
    with pytest.raises(InputError, match=r"b\.csv: the order"):
        inputs.read("fish", paths)
    reading = inputs.read("fish", paths, date_order="mdy")
    assert reading.table["date"].astype(str).tolist() == ["2023-07-14", "2024-07-08"]
    assert "kept their own order" in reading.warnings[0]


def test_keep_warns_of_a_file_that_lacks_its_column(saved):
    paths = [saved("use,tl\nY,100\nN,110\n", "a"), saved("tl\n120\n", "b")]
    assert 'no "use" in b.csv' in inputs.read("fish", paths, keep="use=Y").warnings[0]


def test_read_takes_a_list_of_files_as_a_parameter_does(troutbook, tmp_path):
    for name, length in (("a b.csv", 120), ("c.csv", 150)):
        (tmp_path / name).write_text(f"length_mm\n{length}\n", encoding="utf-8")
    assert troutbook("read", "fish", "[a b.csv, c.csv]", cwd=tmp_path).stdout.split() == [
        "length_mm",
        "120",
        "150",
    ]
