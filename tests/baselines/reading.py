"""Every kind of file that a user can get, as lines of text."""

import html
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import rasterio
import shapely

from tbmodel.common.version import __version__
from tbmodel.io.exported.keyed_sheet import FIRST_DATA_ROW
from tests.baselines.comparing import FORMULA

_UNSEEN = re.compile(r"<(style|script)\b.*?</\1>", re.DOTALL)
_ENDS_A_LINE = re.compile(r"</(?:p|h\d|tr|li|div|summary|svg|title|figcaption|caption|section)>|<br>")
_ENDS_A_CELL = re.compile(r"</(?:td|th|dt|text)>")
_DRAWN = re.compile(r"<(?:rect|circle|line|polyline|polygon|path)\b([^>]*)>")
_PLACED = re.compile(r' (?:c?[xy][12]?|width|height|points|fill)="([^"]*)"')
_PATH = re.compile(r' d="([^"]*)"')
_SWATCH = re.compile(r'<span style="border-color:(#\w+)">')


def written(value):
    """One value, with six significant digits."""
    if value is None:
        return ""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else f"{round(float(value), 9) + 0.0:.6g}"
    if isinstance(value, list | tuple | np.ndarray | pd.Series):
        return f"[{'; '.join(map(written, value))}]"
    return str(value).replace("\n", " / ").replace(__version__, "VERSION")


def row_line(values):
    return " | ".join(map(written, values)).rstrip(" |")


def table_lines(table):
    return [row_line(table.columns), *map(row_line, table.itertuples(index=False))]


def _shape(drawn):
    figures = _PLACED.findall(drawn[1])
    figures += [re.sub("[A-Z]", " ", path) for path in _PATH.findall(drawn[1])]
    if 'class="own"' in drawn[1]:
        figures.append("outlined")
    return f"({' '.join(figures).replace(',', ' ')})"


def html_lines(markup):
    """The words, and the places and colours of what is drawn."""
    markup = " ".join(_UNSEEN.sub("", markup).split())
    markup = _SWATCH.sub(r" (\1) ", _DRAWN.sub(_shape, markup))
    markup = _ENDS_A_CELL.sub(" | ", _ENDS_A_LINE.sub("\n", markup))
    words = html.unescape(re.sub(r"<[^>]*>", " ", markup))
    lines = (" ".join(line.split()).strip(" |") for line in words.splitlines())
    return [written(line) for line in lines if line]


def _formula_lines(sheet):
    """A formula that is the one above it, filled down, is given once, with all its cells."""
    lines = []
    for column in sheet.iter_cols():
        alike = {}
        for cell in column:
            if cell.data_type == "f":
                formula = getattr(cell.value, "text", cell.value)
                pattern = re.sub(rf"(?<=[A-Z]){cell.row}\b", "#", formula)
                alike.setdefault(pattern, []).append(cell.coordinate)
        for pattern, cells in alike.items():
            place = cells[0] if len(cells) == 1 else f"{cells[0]}..{cells[-1]} ({len(cells)})"
            lines.append(f"{FORMULA}{place} {pattern}")
    return lines


def _cell_look(cell):
    marks = {"yellow": not cell.protection.locked, "grey": cell.font.i, "bold": cell.font.b}
    return " ".join([cell.number_format, *(mark for mark, is_shown in marks.items() if is_shown)])


def _look_lines(sheet):
    """What a user sees besides the values: what is hidden, printed, checked and linked, and each column's formats."""
    hidden = [letter for letter, column in sheet.column_dimensions.items() if column.hidden]
    layout = {
        "tab": sheet.sheet_state,
        "hidden from": " ".join(hidden),
        "frozen at": sheet.freeze_panes,
        "filters": sheet.auto_filter.ref,
        "prints": sheet.print_area.rpartition("!")[2],
        "footer says illustrative": "ILLUSTRATIVE" in str(sheet.oddFooter),
        "protected": sheet.protection.sheet,
    }
    lines = [row_line(f"{name} {value}" for name, value in layout.items() if value)]
    looks = []
    for column in sheet.iter_cols(min_row=FIRST_DATA_ROW):
        styled = {cell.style_id: cell for cell in column if cell.has_style}
        looks.append(list(dict.fromkeys(map(_cell_look, styled.values()))))
        lines += [f"{cell.coordinate} links to {cell.hyperlink.location}" for cell in column if cell.hyperlink]
    lines.append(f"{FORMULA}formats {row_line(map('; '.join, looks))}")
    for rule in sheet.data_validations.dataValidation:
        lines.append(f"{FORMULA}{rule.sqref} allows {row_line([rule.formula1, rule.formula2])}")
    return lines


def _chart_lines(path):
    """The cells that each chart draws."""
    with zipfile.ZipFile(path) as archive:
        charts = [archive.read(name).decode() for name in archive.namelist() if name.startswith("xl/charts/")]
    return [FORMULA + row_line(re.findall("<c:[fv]>([^<]*[A-Za-z][^<]*)<", chart)) for chart in charts]


def _workbook_parts(path, formulas):
    values = openpyxl.load_workbook(path, data_only=True)
    parts = {f"sheet {sheet.title}": list(filter(None, map(row_line, sheet.values))) for sheet in values}
    parts |= {f"look of {sheet.title}": _look_lines(sheet) for sheet in values}
    parts["charts"] = _chart_lines(path)
    if formulas:
        book = openpyxl.load_workbook(path)
        parts |= {f"formulas of {sheet.title}": _formula_lines(sheet) for sheet in book}
        parts["names"] = [f"{FORMULA}{name} {defined.attr_text}" for name, defined in book.defined_names.items()]
    return parts


def _geopackage_parts(path):
    parts = {}
    for name, _kind in pyogrio.list_layers(path):
        layer = pd.DataFrame(pyogrio.read_dataframe(path, layer=name))
        if "geometry" in layer:
            shapes = np.asarray(layer.pop("geometry"))
            layer["(area)"] = shapely.area(shapes)
            layer["(bounds)"] = shapely.bounds(shapes).tolist()
        parts[f"layer {name}"] = [str(pyogrio.read_info(path, layer=name)["crs"]), *table_lines(layer)]
    return parts


def _geotiff_lines(path):
    with rasterio.open(path) as raster:
        lines = [row_line([raster.crs, raster.shape, tuple(raster.bounds)]), *map(row_line, raster.tags().items())]
        for title, band in zip(raster.descriptions, raster.read(masked=True).astype(float), strict=True):
            lines.append(row_line([title, "sum of each row", band.sum(axis=1).filled(np.nan)]))
            lines.append(row_line([title, "sum of each column", band.sum(axis=0).filled(np.nan)]))
    return lines


def _zip_parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: html_lines(archive.read(name).decode()) for name in archive.namelist()}


def file_parts(path, formulas):
    """The lines of each sheet, layer or other part, by its title."""
    readers = {
        ".csv": lambda: {"table": table_lines(pd.read_csv(path, dtype={"area_id": str, "facility_id": str}))},
        ".xlsx": lambda: _workbook_parts(path, formulas),
        ".html": lambda: {"page": html_lines(path.read_text(encoding="utf-8"))},
        ".gpkg": lambda: _geopackage_parts(path),
        ".tif": lambda: {"raster": _geotiff_lines(path)},
        ".zip": lambda: _zip_parts(path),
    }
    return readers[path.suffix]()
