"""The apostrophe that keeps a CSV file's text as text in a spreadsheet. Reading takes it off again."""

import re

# A spreadsheet that expects another separator starts a new cell after a comma or a semicolon, even within quotes.
_CELL_START = r"(?:^|(?<=[,;\t\r\n]))"
_FORMULA = r"""['"\s]*[=+\-@＝＋－＠]"""
# Codes such as 0101, 32.10, 3-12 and 1E5, which would become numbers or dates. A short whole number or a day is safe.
_CODE = r"'*(?!(?:0|[1-9]\d{0,10}|\d{4}-\d\d-\d\d)$)\d[\d.,:/%Ee-]*$"
_TO_MARK = re.compile(rf"{_CELL_START}(?={_FORMULA})|^(?={_CODE})")
_MARK = re.compile(rf"{_CELL_START}'(?={_FORMULA})|^'(?={_CODE})")


def marked(text: str) -> str:
    """With an apostrophe wherever a spreadsheet would see a formula, or would change a code."""
    return _TO_MARK.sub("'", text)


def unmarked(text: str) -> str:
    """The reverse of `marked`."""
    return _MARK.sub("", text) if "'" in text else text
