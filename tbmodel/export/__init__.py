"""Files out: the Excel workbook, the template, CSV and GeoPackage."""
