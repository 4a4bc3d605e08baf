"""A computer whose own encoding is not UTF-8."""

import ast
import os
import subprocess
import sys

from tests.builders import AREAS, write_small_country
from tests.driver import ROOT

KHMER = "ភ្នំពេញ"
NOT_TEXT_FILES = ("archive", "memory", "webbrowser", "self", "visitor", "Image", "rasterio", "tarfile", "os")


def test_piped_output_is_utf8(tmp_path):
    write_small_country(tmp_path, AREAS.replace("Hills", KHMER).replace("210125", "-1"))
    path = (tmp_path / "areas.csv").rename(tmp_path / f"{KHMER}.csv")
    command = [sys.executable, "-m", "tbmodel", "check", path]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True)
    assert done.returncode == 2
    assert KHMER in done.stdout.decode("utf-8")
    assert KHMER in done.stderr.decode("utf-8")


def leaves_the_encoding_open(call):
    keywords = {keyword.arg: keyword.value for keyword in call.keywords}
    owner, _dot, name = ast.unparse(call.func).rpartition(".")
    if "encoding" in keywords:
        return False
    if name in ("open", "fdopen") and not owner.startswith(NOT_TEXT_FILES):
        texts = [value.value for value in (*call.args, keywords.get("mode")) if isinstance(value, ast.Constant)]
        return not any(text in ("rb", "wb", "ab", "xb", "r+b", "w+b") for text in texts)
    if owner == "subprocess":
        return bool({"text", "universal_newlines", "errors"} & set(keywords))
    return name in ("read_text", "write_text", "TextIOWrapper") or name.endswith("FileHandler")


def places_without_an_encoding(source):
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    return [call.lineno for call in calls if leaves_the_encoding_open(call)]


def test_no_text_is_read_or_written_in_the_computers_own_encoding():
    sample = "path.open('rb')\npath.open('w')\npath.read_text()\nsubprocess.run([], text=True)\nopen(f, encoding='x')"
    assert places_without_an_encoding(sample) == [2, 3, 4]
    paths = [*ROOT.glob("*.py"), *ROOT.glob("tbmodel/**/*.py"), *ROOT.glob("pages/**/*.py")]
    found = {path.relative_to(ROOT).as_posix(): places_without_an_encoding(path.read_bytes()) for path in paths}
    assert {path: lines for path, lines in found.items() if lines} == {}
