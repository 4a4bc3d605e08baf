"""A computer on which QGIS or PostGIS has set GDAL's and PROJ's variables."""

import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import geopandas
import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio

import tbmodel
from tbmodel.common import map_libraries
from tests.driver import ROOT
from tests.grass import write_raster
from tests.terrains import lattice_of, places

COMMANDS = """import json, sys
from tbmodel.cli import main
sys.exit(max(main(command) for command in json.loads(sys.argv[1])))"""
SCRIPT = """import os, sys, rasterio, tbmodel
before = dict(os.environ)
tbmodel.catchments(tbmodel.load_project(sys.argv[1])).to_csv(sys.argv[2], index=False)
assert before.items() <= os.environ.items()
import pyproj
assert pyproj.network.is_network_enabled()"""


@pytest.fixture
def foreign(tmp_path):
    """The variables of a program with an older PROJ, and some that change what GDAL reads."""
    folder = tmp_path / "other program"
    folder.mkdir()
    with closing(sqlite3.connect(folder / "proj.db")) as database, database:
        database.execute("CREATE TABLE metadata (key, value)")
        database.execute("INSERT INTO metadata VALUES ('DATABASE.LAYOUT.VERSION.MAJOR', 1)")
        database.execute("INSERT INTO metadata VALUES ('DATABASE.LAYOUT.VERSION.MINOR', 0)")
    for ending in ("so", "dll", "dylib"):
        (folder / f"gdal_Other.{ending}").write_bytes(b"no plug-in of ours")
    folders = dict.fromkeys(("PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "GDAL_DRIVER_PATH"), str(folder))
    return folders | {"PROJ_NETWORK": "ON", "GDAL_SKIP": "GPKG", "GDAL_GEOREF_SOURCES": "NONE"}


@pytest.fixture
def catchment(tmp_path):
    """A command that reads a projected GeoTIFF, GeoPackage and shapefile."""
    points = geopandas.GeoSeries.from_xy(*places([(0.5, 5.5), (10.5, 5.5), (20.5, 5.5)]).T, crs=4326).to_crs(32648)
    geopandas.GeoDataFrame({"population": [100, 200, 400]}, geometry=points).to_file(tmp_path / "villages.gpkg")
    geopandas.GeoDataFrame({"name": ["A", "B"]}, geometry=points[:2]).to_file(tmp_path / "clinics.shp")
    friction = write_raster(tmp_path / "friction.tif", lattice_of(11, 40), np.full((11, 40), 0.012))
    files = ["--demand", tmp_path / "villages.gpkg", "--facilities", tmp_path / "clinics.shp", "--friction", friction]
    return ["catchment", *map(str, files)]


def run_with(variables, *arguments):
    command = [sys.executable, "-c", *map(str, arguments)]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | variables, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert "ERROR" not in done.stderr


def test_commands_read_and_write_maps(foreign, catchment, tmp_path):
    commands = [
        ["project", "cambodia", "--scenario", "gdp", "--out", str(tmp_path / "out.tif")],
        [*catchment, "--out", str(tmp_path / "out.gpkg")],
        [*catchment, "--out", str(tmp_path / "out.csv")],
    ]
    run_with(foreign, COMMANDS, json.dumps(commands))
    with rasterio.open(tmp_path / "out.tif") as raster:
        assert raster.crs.to_epsg() == 4326
    layer, *_others = geopandas.list_layers(tmp_path / "out.gpkg")["name"]
    assert geopandas.read_file(tmp_path / "out.gpkg", layer=layer).crs.to_epsg() == 4326
    assert list(pd.read_csv(tmp_path / "out.csv")["population"]) == [100, 600]


def test_a_script_gets_its_results_and_keeps_its_settings(foreign, catchment, tbplan, tmp_path):
    tbplan(*catchment, "--out", tmp_path / "kept.tbplan")
    run_with(foreign, SCRIPT, tmp_path / "kept.tbplan", tmp_path / "out.csv")
    assert list(pd.read_csv(tmp_path / "out.csv")["population"]) == [100, 600]


def test_proj_stays_offline_until_the_last_call_ends(monkeypatch):
    monkeypatch.setenv("PROJ_NETWORK", "ON")
    pyproj.network.set_network_enabled(True)
    try:
        with map_libraries.without_foreign_settings():
            with pytest.raises(tbmodel.InputError):
                tbmodel.load_project("atlantis")
            assert (os.environ["PROJ_NETWORK"], pyproj.network.is_network_enabled()) == ("OFF", False)
        assert (os.environ["PROJ_NETWORK"], pyproj.network.is_network_enabled()) == ("ON", True)
    finally:
        pyproj.network.set_network_enabled(False)


def test_libraries_without_data_of_their_own_keep_the_folders_that_they_need(monkeypatch):
    monkeypatch.setattr(map_libraries, "_bundled_data", lambda: None)
    monkeypatch.setenv("PROJ_DATA", "conda/share/proj")
    monkeypatch.setenv("GDAL_SKIP", "GPKG")
    with map_libraries.without_foreign_settings():
        assert (os.environ["PROJ_DATA"], os.environ.get("GDAL_SKIP")) == ("conda/share/proj", None)
