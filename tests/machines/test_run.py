"""run.py, copied to a project that has one tiny library. Pip is real, and never leaves the folder."""

import ast
import importlib.util
import shutil
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from tests.builders import zipped
from tests.driver import ROOT

NOT_FOUND = """ERROR: Could not find a version that satisfies the requirement numpy==2.4.6 (from versions: {})
ERROR: No matching distribution found for numpy==2.4.6
"""
NO_ANSWER = NOT_FOUND.format("none")
RETRY = "WARNING: Retrying (Retry(total=0)) after connection broken by '{}': /numpy/\n"
REFUSED = RETRY.format("NewConnectionError('Failed to establish a new connection: [Errno 111] Connection refused')")
OS_ERROR = "ERROR: Could not install packages due to an OSError: "


def load(folder):
    spec = importlib.util.spec_from_file_location("run", folder / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def add_wheel(folder, name):
    about = f"{name}-1.dist-info"
    members = {
        f"{name}.py": "",
        f"{about}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n",
        f"{about}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        f"{about}/RECORD": "",
    }
    (folder / "wheels").mkdir(exist_ok=True)
    (folder / "wheels" / f"{name}-1-py3-none-any.whl").write_bytes(zipped(members))


@pytest.fixture
def run(tmp_path, monkeypatch):
    folder = tmp_path / "Côte d'Ivoire"
    folder.mkdir()
    shutil.copy(ROOT / "run.py", folder)
    (folder / "requirements.txt").write_bytes(b"numpy==1\n")
    (folder / "requirements-fit.txt").write_bytes(b"numpy==1\nsampler==1\n")
    (folder / "tbmodel.py").write_bytes(b"import numpy")
    monkeypatch.setattr("urllib.request.getproxies", dict)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    return load(folder)


def test_an_environment_is_made_kept_and_made_again(run, tmp_path, capfd, monkeypatch):
    add_wheel(run.ROOT, "numpy")
    assert run.main([]) == 0
    assert run.reason_to_rebuild() == ""

    (run.WHEELS / "sampler-1.tar.gz").write_bytes(b"source, which must not be built")
    with pytest.raises(SystemExit, match="'wheels' has no sampler==1 for CPython 3"):
        run.main(["fit"])
    capfd.readouterr()
    assert (run.main([]), capfd.readouterr().out) == (0, "")  # the failure has cost the dashboard nothing

    settings = run.VENV / "pyvenv.cfg"
    made_with = settings.read_bytes()
    for setting in (b"version = ", b"home = "):
        settings.write_bytes(made_with.replace(setting, setting + b"9"))
        assert run.reason_to_rebuild() == "another Python made it"
    settings.write_bytes(made_with)

    # Making an environment takes seconds, so the later ones are copies of this one, without its library.
    bare = shutil.copytree(run.VENV, tmp_path / "bare", True, shutil.ignore_patterns("numpy*", "*.installed"))

    def copy_of_bare(folder, **_options):
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(bare, folder, symlinks=True)

    monkeypatch.setattr("venv.create", copy_of_bare)
    shutil.rmtree(run.WHEELS)
    run.WHEELS.mkdir()
    moved = load(run.ROOT.rename(tmp_path / "moved"))
    assert moved.main([]) == 0
    printed = capfd.readouterr()
    assert "the folder has moved" in printed.out
    assert "The earlier .venv still works" in printed.err

    moved.HALF_DONE.touch()
    with pytest.raises(SystemExit, match="has no numpy==1"):
        moved.main([])
    assert "did not finish" in capfd.readouterr().out
    assert list(moved.ROOT.glob(".venv*")) == []

    add_wheel(moved.ROOT, "numpy")
    assert moved.main([]) == 0
    again = load(moved.ROOT.rename(tmp_path / "moved again"))
    assert (again.main([]), again.reason_to_rebuild()) == (0, "")
    assert list(again.ROOT.glob(".venv*")) == [again.VENV]


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        (NOT_FOUND.format("2.5.0, 2.5.5"), "numpy==2.4.6 has no wheel"),
        (REFUSED + NOT_FOUND.format("2.5.0"), "numpy==2.4.6 has no wheel"),
        ("Collecting affine==3.0.1\n" + NO_ANSWER, "numpy==2.4.6 has no wheel"),
        (REFUSED + NO_ANSWER, "no internet"),
        (RETRY.format("ProxyError('Cannot connect to proxy.')") + NO_ANSWER, "proxy"),
        (RETRY.format("OSError('Tunnel connection failed: 407')") + NO_ANSWER, "proxy"),
        (RETRY.format("SSLError('[SSL: CERTIFICATE_VERIFY_FAILED]')") + NO_ANSWER, "certificate is not trusted"),
        (OS_ERROR + "Could not find a suitable TLS CA certificate bundle, invalid path: x", "CURL_CA_BUNDLE"),
        (NO_ANSWER, "sign-in page"),
        (OS_ERROR + "[Errno 28] No space left on device", "disk is full"),
        (OS_ERROR + "[WinError 5] Accès refusé", "cannot be changed"),
        ("HINT: This error might have occurred since this system does not have Windows Long Path support", "too long"),
        ("Something new", "not one that TB Planner knows"),
    ],
)
def test_a_failure_is_put_down_to_its_own_cause(run, output, cause):
    assert cause in run.cause_of_failure(output)


def test_with_a_proxy_set_it_is_the_proxy_that_does_not_answer(run, monkeypatch):
    monkeypatch.setattr("urllib.request.getproxies", lambda: {"https": "office"})
    assert "proxy" in run.cause_of_failure(REFUSED + NO_ANSWER)


@pytest.mark.parametrize(
    ("name", "value", "fault"),
    [("version_info", (3, 10), "too old"), ("version_info", (3, 16), "too new"), ("maxsize", 2**31 - 1, "32-bit")],
)
def test_a_python_that_cannot_work_is_refused_before_anything_is_made(run, monkeypatch, name, value, fault):
    with monkeypatch.context() as patch:
        patch.setattr(sys, name, value)
        with pytest.raises(SystemExit, match=f"3.11 to 3.15.*{fault}"):
            run.main([])
    assert not run.VENV.exists()


def test_python_3_6_can_read_it():
    tree = ast.parse((ROOT / "run.py").read_bytes(), feature_version=(3, 6))
    hints = [getattr(node, field, None) for node in ast.walk(tree) for field in ("annotation", "returns")]
    assert [ast.unparse(hint) for hint in hints if isinstance(hint, ast.Subscript | ast.BinOp)] == []


def pins(name, python, system):
    machine = {"python_version": python, "python_full_version": f"{python}.0", "sys_platform": system}
    listed = map(Requirement, (ROOT / name).read_text(encoding="utf-8").splitlines())
    return [pin for pin in listed if pin.marker is None or pin.marker.evaluate(machine)]


@pytest.mark.parametrize("system", ["win32", "darwin", "linux"])
def test_each_python_has_one_pin_of_each_library_and_the_lists_agree(run, system):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needed = {Requirement(line).name for line in project["dependencies"]}
    for minor in range(run.OLDEST[1], run.NEWEST[1] + 1):
        smaller = set()
        for name in ("requirements.txt", "requirements-fit.txt", "requirements-test.txt"):
            found = pins(name, f"3.{minor}", system)
            versions = {pin.name: str(pin.specifier) for pin in found}
            assert len(versions) == len(found)
            assert needed <= versions.keys()
            assert smaller <= versions.items()
            smaller = set(versions.items())
