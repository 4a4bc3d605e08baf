"""Results as CSV and GeoPackage, for scripts and GIS."""

import csv
import io
import math
import tempfile
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd

from tbmodel.common.translation import localised
from tbmodel.io.files.text_marks import marked

FORMULA_STARTS = ("=", "+", "-", "@")


def csv_bytes(table: pd.DataFrame) -> bytes:
    return str(table.to_csv(index=False, lineterminator="\n")).encode()


def excel_csv_bytes(table: pd.DataFrame) -> bytes:
    """As Excel itself saves "CSV UTF-8" in the user's language. A line "sep=;" would make it ignore the encoding."""
    decimal = localised(".")
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if decimal == "," else ",")
    writer.writerow(marked(str(name)) for name in table.columns)
    for row in table.itertuples(index=False, name=None):
        writer.writerow(_excel_cell(value, decimal) for value in row)
    return text.getvalue().encode("utf-8-sig")


def _excel_cell(value: object, decimal: str) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, Real) and math.isfinite(value):
        return str(value).removesuffix(".0").replace(".", decimal)
    return marked(str(value))


def formula_like_texts(table: pd.DataFrame) -> list[str]:
    """CSV cannot mark a cell as text, so a spreadsheet may run these."""
    cells = (cell for name in table.select_dtypes(exclude="number") for cell in table[name])
    return list(dict.fromkeys(cell for cell in cells if isinstance(cell, str) and cell.startswith(FORMULA_STARTS)))


def geopackage_bytes(layers: Mapping[str, tuple[pd.DataFrame, Any]]) -> bytes:
    """One layer for each table and its shapes, which are in longitude and latitude."""
    import geopandas  # slow to import, and only this export needs it

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "results.gpkg")
        for name, (table, shapes) in layers.items():
            geopandas.GeoDataFrame(table.reset_index(drop=True), geometry=list(shapes), crs="EPSG:4326").to_file(
                path, layer=name
            )
        return path.read_bytes()
