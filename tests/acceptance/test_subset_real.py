import numpy as np
import openpyxl
import pandas as pd
import pytest

from tbmodel import burden, load_project
from tests.builders import workbook

pytestmark = pytest.mark.filterwarnings("ignore:Data Validation extension")


def test_the_pakistan_workbook_gives_its_own_150_rates(real, tbplan, tmp_path):
    book = real / "pakistan" / "SUBsET Pakistan.xlsx"
    code, _out, errors = tbplan(
        "subset", book, "--boundaries", real / "pakistan" / "PAK.shp", "--out", tmp_path / "p.tbplan"
    )
    project = load_project(tmp_path / "p.tbplan")
    theirs = pd.read_excel(book, sheet_name="Analysis").set_index("district_id")
    ours = burden(project).set_index("area_id").loc[theirs.index]
    assert (code, len(ours), len(project.boundaries.ids), project.decisions.targets.national.detection) == (
        0,
        150,
        150,
        0.7,
    )
    np.testing.assert_allclose(ours["rate"], theirs["inc_100k"], rtol=0, atol=1e-6)
    np.testing.assert_allclose(ours["cdr_facility"], theirs["cdr"], rtol=0, atol=1e-9)
    assert "21 districts have blank shares" in errors


def test_the_workbook_is_read_by_headings_wherever_they_stand(real, tmp_path):
    book = real / "pakistan" / "SUBsET Pakistan.xlsx"
    sheets = {
        sheet.title: [list(row) for row in sheet.values] for sheet in openpyxl.load_workbook(book, data_only=True)
    }
    moved = {
        "Parameters": [[], [], *([None, None, *row] for row in sheets["Input 2"])],
        "Places": [[], *(row[::-1] for row in sheets["Input 1"])],
    }
    (tmp_path / "moved.xlsx").write_bytes(workbook(moved))
    assert list(burden(load_project(tmp_path / "moved.xlsx"))["rate"]) == list(burden(load_project(book))["rate"])


def test_the_2017_populations_give_the_papers_regional_rates(real, tbplan, tmp_path, indonesia):
    populations = real / "indonesia" / "pop_514_2000-2017.csv"
    strata = pd.read_csv(populations)[["KDJ", "Region"]]
    strata["Region"] = strata["Region"].map({"Sumatera": "Sumatera", "Java -Bali": "Java-Bali"}).fillna("Others")
    strata.rename(columns={"Region": "stratum"}).to_csv(tmp_path / "strata.csv", index=False)
    rows = "".join(
        f"{r.name},{r.prevalence.value},{r.prevalence.lo},{r.prevalence.hi}\n" for r in indonesia.baseline.regions
    )
    (tmp_path / "regions.csv").write_text("region,prevalence,prevalence_lo,prevalence_hi\n" + rows)
    # The paper gives no range for its 842,000, so it takes the relative range of WHO's revised figure for that year.
    incidence = ",".join(str(842_000 * end / 852_000) for end in (852_000, 775_000, 933_000))
    files = ["--areas", populations, "--areas", tmp_path / "strata.csv", "--regions", tmp_path / "regions.csv"]
    columns = ["--col", "ignore=Region", "--col", "region=stratum", "--year", 2017]
    assert (
        tbplan("subset", *files, *columns, "--incidence", incidence, "--by", "region", "--out", tmp_path / "r.csv")[0]
        == 0
    )
    ours = pd.read_csv(tmp_path / "r.csv").set_index("area_name").loc[["Sumatera", "Java-Bali", "Others"]]
    print(ours[["rate", "rate_lo", "rate_hi"]])
    np.testing.assert_allclose(ours["rate"], [413.4, 268.0, 380.1], rtol=0.005)
    np.testing.assert_allclose(
        ours[["rate_lo", "rate_hi"]], [[305.3, 530.8], [212.3, 321.0], [277.8, 495.9]], rtol=0.05
    )
