"""Files in: tables, boundaries, workbooks and the project file."""
