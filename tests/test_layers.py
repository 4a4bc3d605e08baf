"""The rules of docs/architecture.md."""

import ast
import dataclasses
import importlib
import inspect
import subprocess
import sys
import typing

import pytest

from tbmodel import Project
from tests.driver import ROOT

# What each layer may import of ours, besides itself.
MAY_IMPORT = {
    "tbmodel/common": [],
    "tbmodel/models": ["common.faults", "common.problems", "common.provenance"],
    "tbmodel/fit": ["common", "models"],
    "tbmodel/io": ["common", "models", "project"],
    "tbmodel/store": ["common", "models", "project", "io"],
    "tbmodel/results": ["common", "models", "project"],
    "tbmodel/export": ["common", "models", "project", "results", "io"],
    "pages": ["common", "models", "project", "results", "io", "store", "export", "launcher"],
}
BEHIND_THE_DOOR = ["pages", "tbmodel/cli", "tbmodel/export", "tbmodel/api.py", "app.py"]
SUBJECTS = {"burden", "plan", "projection", "access", "joint", "simulator"}


def sources(place):
    return [ROOT / place] if place.endswith(".py") else sorted((ROOT / place).rglob("*.py"))


def imports(place):
    """Each file's path with the full name of everything that it imports."""
    for path in sources(place):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for alias in node.names:
                    yield path.relative_to(ROOT).as_posix(), prefix + alias.name


def imported(name):
    module, _dot, attribute = name.rpartition(".")
    found = getattr(importlib.import_module(module), attribute, None)
    return importlib.import_module(name) if found is None else found


def stored_types(kind=Project, found=None):
    """The classes of the values that a project holds."""
    found = set() if found is None else found
    if inspect.isclass(kind) and kind not in found:
        found.add(kind)
        if dataclasses.is_dataclass(kind):
            for hint in typing.get_type_hints(kind).values():
                stored_types(hint, found)
    for argument in typing.get_args(kind):
        stored_types(argument, found)
    return found


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(layer):
    allowed = (layer.replace("/", ".") + ".", *(f"tbmodel.{name}." for name in MAY_IMPORT[layer]))
    ours = [(path, name) for path, name in imports(layer) if name.startswith(("tbmodel", "pages"))]
    assert [(path, name) for path, name in ours if not f"{name}.".startswith(allowed)] == []


@pytest.mark.parametrize("place", BEHIND_THE_DOOR)
def test_only_results_runs_a_model(place):
    """The rest may name the values that a project stores, constants and type aliases, but nothing that computes."""
    stored = stored_types()

    def computes(thing):
        if inspect.isclass(thing):
            return thing not in stored
        return inspect.ismodule(thing) or inspect.isfunction(inspect.unwrap(thing))

    from_models = [(path, name) for path, name in imports(place) if name.startswith("tbmodel.models")]
    assert [(path, name) for path, name in from_models if computes(imported(name))] == []


def test_pages_take_only_finished_files_from_the_exports():
    def makes_a_file(thing):
        return inspect.isfunction(thing) and typing.get_type_hints(thing).get("return") is bytes

    from_exports = [(path, name) for path, name in imports("pages") if name.startswith("tbmodel.export")]
    assert [(path, name) for path, name in from_exports if not makes_a_file(imported(name))] == []


def test_libraries_stay_where_they_belong():
    def users(*libraries):
        return {path for path, name in imports("tbmodel") if name.split(".")[0] in libraries}

    assert all(path.startswith("tbmodel/launcher") for path in users("streamlit", "pages"))
    assert all(path.startswith("tbmodel/fit/") for path in users("jax", "numpyro"))


def test_the_layout_has_the_six_subjects_and_no_loose_modules():
    def names(folder, pattern):
        return {path.stem for path in (ROOT / folder).glob(pattern) if not path.name.startswith("__")}

    assert names("tbmodel", "*.py") == {"api", "project"}
    assert names("tbmodel/models", "*") == SUBJECTS | {"shared"}
    assert names("tbmodel/results", "*") >= SUBJECTS
    assert names("pages/components", "*.py") == set()


def test_the_dashboard_and_its_draws_never_load_jax():
    script = """import importlib, pathlib, sys, app, tbmodel, tbmodel.cli
for path in pathlib.Path("pages/components").rglob("*.py"):
    if path.stem != "entry":
        importlib.import_module(".".join(path.with_suffix("").parts))
tbmodel.projection(tbmodel.load_project("cambodia"), "gdp"), tbmodel.joint(tbmodel.load_project("uganda"))
print({"jax", "numpyro"} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).strip() == "set()"


def test_starting_loads_no_part_of_scipy():
    """Each part takes a tenth of a second or more, and most starts need few of them."""
    script = "import sys, app, tbmodel.cli, scipy; print([p for p in scipy.submodules if f'scipy.{p}' in sys.modules])"
    loaded = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, encoding="utf-8", check=True)
    assert loaded.stdout.strip() == "[]"
