import socket
import subprocess
import sys

import geopandas
import pandas as pd
import pytest

from tbmodel import burden, load_project
from tests.builders import AREAS, write_small_country
from tests.driver import ROOT

COLUMNS = {
    "area_id",
    "area_name",
    "population",
    "cases",
    "cases_lo",
    "cases_hi",
    "rate",
    "rate_lo",
    "rate_hi",
    "cdr_facility",
    "cdr_domicile",
}


def read(path):
    return pd.read_csv(path, dtype={"area_id": str})


def test_the_example_gives_the_librarys_figures_at_full_precision(tbplan, tmp_path, indonesia):
    code, _out, errors = tbplan("subset", "indonesia", "--out", tmp_path / "a.csv")
    table = read(tmp_path / "a.csv")
    assert (code, len(table), set(table["label"])) == (0, 514, {"illustrative"})
    assert set(table) >= COLUMNS
    assert list(table["cases_hi"]) == list(burden(indonesia)["cases_hi"])
    assert "Illustrative" in errors


def test_three_tables_go_to_every_format(tbplan, tmp_path, small_files):
    for ending in ("csv", "xlsx", "gpkg", "tbplan"):
        assert tbplan("subset", *small_files, "--rr", "urban:north=3", "--out", tmp_path / f"out.{ending}")[0] == 0
    table = read(tmp_path / "out.csv")
    harbour, plains = 620_500 * (1 + 0.85 * 2) * (1 + 0.012 * 19), 340_250 * (1 + 0.2 * 2) * (1 + 0.004 * 19)
    assert table["cases"][0] / table["cases"][1] == pytest.approx(harbour / plains)
    for other in (
        geopandas.read_file(tmp_path / "out.gpkg"),
        *(burden(load_project(tmp_path / f"out.{e}")) for e in ("xlsx", "tbplan")),
    ):
        assert list(other["cases"]) == pytest.approx(list(table["cases"]))


def test_by_province_and_chances(tbplan, tmp_path, small_files):
    tbplan("subset", *small_files, "--by", "province", "--out", tmp_path / "p.gpkg")
    provinces = geopandas.read_file(tmp_path / "p.gpkg")
    assert (list(provinces["area_name"]), provinces["cases"].sum()) == (["Coast", "Inland"], pytest.approx(7000))
    tbplan("subset", *small_files, "--worst", 1, "--above", 0, "--out", tmp_path / "a.csv")
    assert read(tmp_path / "a.csv")[["chance_worst", "chance_above"]].sum().tolist() == pytest.approx([1, 4])


def test_a_column_can_be_named_and_the_error_says_how(tbplan, tmp_path):
    options = write_small_country(tmp_path, AREAS.replace("population", "Einwohner").replace("hiv", "VIH"))
    code, _out, errors = tbplan("subset", *options, "--out", tmp_path / "a.csv")
    assert code == 2
    assert '--col "population=X"' in errors
    assert (
        tbplan("subset", *options, "--col", "population=Einwohner", "--col", "hiv=VIH", "--out", tmp_path / "a.csv")[0]
        == 0
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--rr", "urban=0"], "must be above 0"),
        (["--rr", "smoking=2"], "no such factor"),
        (["--rr", "urban:West=2"], "unknown region “West”"),
        (["--incidence", "7,000"], "no commas inside a number"),
        (["--incidence", "1,080,000"], "must be above 0 and contain"),
        (["--draws", "5"], "number of draws"),
        (["--seed", "-1"], "seed"),
        (["--col", "province=Nowhere"], "no file has a column"),
        (["--areas", "missing.csv"], "missing.csv: it cannot be opened"),
        (["atlantis"], "neither a file nor an example"),
    ],
)
def test_bad_input_exits_2_with_a_message_and_no_file(tbplan, tmp_path, small_files, arguments, message):
    code, _out, errors = tbplan("subset", *small_files, *arguments, "--out", tmp_path / "out.csv")
    assert code == 2
    assert message in errors
    assert not (tmp_path / "out.csv").exists()


def test_an_input_is_never_overwritten(tbplan, tmp_path, small_files):
    assert tbplan("subset", *small_files, "--out", tmp_path / "areas.csv")[0] == 2
    assert (tmp_path / "areas.csv").read_text(encoding="utf-8") == AREAS


def test_the_template_runs_as_it_is_and_is_labelled_illustrative(tbplan, tmp_path):
    tbplan("template", "--out", tmp_path / "t.xlsx")
    assert tbplan("check", tmp_path / "t.xlsx")[0] == 0
    table = burden(load_project(tmp_path / "t.xlsx"))
    assert (table["cases"].sum(), set(table["label"])) == (pytest.approx(4400), {"illustrative"})


def test_check_lists_every_problem(tbplan, tmp_path):
    write_small_country(tmp_path, AREAS.replace("210125", "-1").replace(",410,", ",x,"))
    code, _out, errors = tbplan("check", tmp_path / "areas.csv")
    assert (code, errors.count("error: ")) == (2, 2)


def test_a_port_in_use_is_explained(tbplan):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _out, errors = tbplan("--port", taken.getsockname()[1], "--no-browser")
    assert code == 2
    assert "Cannot listen" in errors


def test_the_core_imports_neither_streamlit_nor_jax():
    check = "import sys, tbmodel.cli; print(sorted({'streamlit', 'jax', 'numpyro'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", check], cwd=ROOT, text=True).strip() == "[]"
