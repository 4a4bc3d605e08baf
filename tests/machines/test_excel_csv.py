"""--for-excel, checked by a spreadsheet program and by our own reader."""

import codecs
import subprocess

import openpyxl
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tbmodel.common.translation import speaking
from tbmodel.export.tables import excel_csv_bytes
from tbmodel.io.files.text_marks import marked, unmarked
from tests.builders import AREAS, write_small_country

NAMES = ["ភ្នំពេញ", "Côte Sèche", "=1+1", "Lakes;=2+2"]
CODES = ["0101", "0102", "0201", "0202"]


@pytest.fixture
def subset(tbplan, tmp_path):
    areas = AREAS.replace("Harbour", NAMES[0]).replace("Hills", NAMES[2]).replace("Lakes", NAMES[3])
    files = write_small_country(tmp_path, areas)

    def run(name, *flags):
        code, _out, errors = tbplan("subset", *files, *flags, "--out", tmp_path / name)
        assert code == 0, errors
        return tmp_path / name

    return run


def for_scripts(path):
    return pd.read_csv(path, dtype={"area_id": str})


@pytest.mark.parametrize(
    ("language", "row"),
    [("en", "A,1234.5,-2,"), ("km", "A,1234.5,-2,")] + [(code, "A;1234,5;-2;") for code in ("fr", "pt", "id")],
)
def test_each_language_has_the_marks_of_its_excel(language, row):
    with speaking(language):
        content = excel_csv_bytes(pd.DataFrame({"name": ["A"], "cases": 1234.5, "change": -2.0, "none": float("nan")}))
    assert content.startswith(codecs.BOM_UTF8 + b"name")
    assert content.endswith(f"\r\n{row}\r\n".encode())


def test_without_the_flag_the_language_changes_no_byte(subset):
    content = subset("fr.csv", "--language", "fr").read_bytes()
    assert content == subset("en.csv").read_bytes()
    assert content.startswith(b"area_id,")
    assert b",=1+1," in content


def test_a_french_spreadsheet_gets_numbers_names_and_codes_but_no_formula(subset, program, tmp_path):
    path = subset("excel.csv", "--for-excel", "--language", "fr")
    in_french = "--infilter=CSV:59,34,76,1,,1036,false,true,,,,,true"  # semicolons, UTF-8; dates and formulas are read
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [program("libreoffice"), profile, "--headless", in_french, "--convert-to", "xlsx", "--outdir", tmp_path]
    subprocess.run([*command, path], check=True, capture_output=True, timeout=240)
    sheet = openpyxl.load_workbook(tmp_path / "excel.xlsx").active
    assert [cell.value for row in sheet for cell in row if cell.data_type == "f"] == []
    header, *rows = sheet.values
    opened = pd.DataFrame(rows, columns=header)
    assert list(opened["area_name"].str.replace("'", "")) == NAMES
    assert list(opened["area_id"].str.lstrip("'")) == CODES
    assert list(opened["cases"]) == pytest.approx(list(for_scripts(subset("plain.csv"))["cases"]), rel=1e-13)


@pytest.mark.parametrize("language", ["km", "id"])
def test_our_reader_reads_it_back(subset, tbplan, tmp_path, language):
    path = subset("excel.csv", "--for-excel", "--language", language)
    flags = ("--col", "notified_facility=notified", "--incidence", 7000)
    code, _out, errors = tbplan("subset", "--areas", path, *flags, "--out", tmp_path / "again.csv")
    assert code == 0, errors
    again = for_scripts(tmp_path / "again.csv")
    assert (list(again["area_id"]), list(again["area_name"])) == (CODES, NAMES)
    assert list(again["population"]) == [620500, 340250, 210125, 1450075]


def test_another_format_says_that_the_flag_did_nothing(tbplan, small_files, tmp_path):
    code, _out, errors = tbplan("subset", *small_files, "--for-excel", "--out", tmp_path / "a.tbplan")
    assert (code, errors.count("--for-excel had no effect")) == (0, 1)


@given(st.text("'\"=+-@,; \t\n01.Ea", max_size=8))
@example("'=1")
@example("'01")
@example("a,\n-b")
def test_no_part_of_a_marked_text_starts_a_formula_and_the_marks_come_off(text):
    assert unmarked(marked(text)) == text
    for separator in ",;\t\n":
        assert not any(part.lstrip('" ').startswith(tuple("=+-@")) for part in marked(text).split(separator))


def test_only_texts_that_a_spreadsheet_would_change_are_marked():
    changed = ["0101", "32.10", "3-12", "1E5", "320101200101"]
    kept = ["3201", "0", "2027-03-01", "Kampong Cham, North-East", "'s-Hertogenbosch", "KH0102"]
    assert [text for text in changed + kept if marked(text) != text] == changed
