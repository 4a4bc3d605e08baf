"""The parts of the Windows build that need neither Wine nor a download."""

import io
import tarfile
import zipfile

import pytest

from tbmodel.common.problems import InputError
from tbmodel.store import fit_jobs
from windows import downloads, interpreter, libraries, licences, nsis, release
from windows.places import BuildError
from windows.words import in_every_language

X64 = b"MZ" + bytes(200) + b"PE\0\0\x64\x86"
X86 = b"MZ" + bytes(200) + b"PE\0\0\x4c\x01"


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def test_pins_are_judged_for_windows_and_not_for_this_machine(tmp_path):
    pins = tmp_path / "pins.txt"
    pins.write_text(
        "# a note\n"
        "colorama==0.4.6 ; sys_platform == 'win32'\n"
        "uvloop==1.0 ; os_name == 'posix'\n"
        "numpy==2.4.6 ; python_full_version < '3.15'\n"
        "numpy==2.6.0 ; python_full_version >= '3.15'\n"
    )
    assert downloads.windows_pins(pins, "3.11") == ["colorama==0.4.6", "numpy==2.4.6"]
    assert downloads.windows_pins(pins, "3.15") == ["colorama==0.4.6", "numpy==2.6.0"]


@pytest.fixture
def source_archive(tmp_path, monkeypatch):
    """One that pip finds in a folder, and whose setup.py would leave a mark."""
    files = {
        "PKG-INFO": "Metadata-Version: 2.1\nName: small-python\nVersion: 1.0\n",
        "setup.py": f"open({str(tmp_path / 'mark')!r}, 'w')",
    }
    path = tmp_path / "small_python-1.0.tar.gz"
    with tarfile.open(path, "w:gz") as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(f"small_python-1.0/{name}")
            member.size = len(text.encode())
            archive.addfile(member, io.BytesIO(text.encode()))
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", tmp_path.as_uri())
    monkeypatch.setattr(downloads, "DOWNLOADS", tmp_path / "kept")
    return path


def test_a_source_archive_is_checked_and_never_run(source_archive, tmp_path):
    with pytest.raises(BuildError, match="DO NOT MATCH THE HASHES"):
        downloads.pinned_source(downloads.Pinned("small-python", "1.0", "0" * 64))

    pinned = downloads.Pinned("small-python", "1.0", downloads.checksum(source_archive))
    kept = downloads.pinned_source(pinned)
    assert kept.read_bytes() == source_archive.read_bytes()
    assert not (tmp_path / "mark").exists()

    kept.write_bytes(b"changed since")
    with pytest.raises(BuildError, match="not the pinned file"):
        downloads.pinned_source(pinned)


def test_the_embeddable_zip_decides_the_version_and_is_cut_off_from_other_pythons(tmp_path):
    given = zipped(tmp_path / "embed.zip", {"python.exe": X64, "python313._pth": "python313.zip\n.\nimport site"})
    assert interpreter.add_python(tmp_path / "built", given) == "3.13"
    search_path = (tmp_path / "built/program/python313._pth").read_text().split("\n")
    assert search_path == ["python313.zip", ".", "site-packages", ""]


@pytest.mark.parametrize("files", [{"python.exe": X86, "python311._pth": ""}, {"python.exe": X64}, None])
def test_another_file_is_refused_in_its_place(tmp_path, files):
    given = zipped(tmp_path / "embed.zip", files) if files else tmp_path / "absent.zip"
    with pytest.raises(BuildError, match="embeddable package \\(64-bit\\)"):
        interpreter.add_python(tmp_path / "built", given)


def test_a_wheel_is_unpacked_without_what_is_never_used(tmp_path):
    kept = ["a/__init__.py", "a/testing/b.py", "babel/locale-data/km.dat", "babel/locale-data/pt_BR.dat"]
    left_out = ["a/tests/test_a.py", "a/a.h", "a-1.data/scripts/a", "babel/locale-data/frr.dat"]
    wheel = zipped(tmp_path / "a.whl", dict.fromkeys([*kept, *left_out, "a-1.data/platlib/c.pyd"], ""))
    libraries.unpack([wheel], tmp_path / "built")
    assert {path.as_posix() for path in nsis.files_in(tmp_path / "built")} == {*kept, "c.pyd"}


def test_every_licence_of_a_wheel_is_found_and_a_wheel_with_none_stops_the_build(tmp_path):
    bare = {"a-1.dist-info/METADATA": "Name: a\nVersion: 1\n", "a/licenses.py": "code"}
    texts = {"a-1.dist-info/licenses/AUTHORS": "Ana", "a/data/copyright": "© GDAL", "a/LICENCE.rst": "MIT"}
    found = licences.of_wheel(zipped(tmp_path / "a.whl", bare | texts), notices="")
    assert [licence.text for licence in found] == list(texts.values())

    with pytest.raises(BuildError, match="no licence file"):
        licences.of_wheel(zipped(tmp_path / "a.whl", bare), notices="")
    assert licences.of_wheel(tmp_path / "a.whl", notices="Parts\n\na\n    Its authors [MIT]") == []


def test_the_zip_ends_with_the_file_that_the_starter_looks_for(tmp_path):
    last = "program/site-packages/windows/starter/words.json"
    shapes = zipped(tmp_path / "shapes.zip", {last: "", "program/site-packages/xlrd/a.py": "", "tbplan.exe": ""})
    zipfile.ZipFile(shapes).extractall(tmp_path / "TB")
    release.write_zip(tmp_path / "TB", tmp_path / "built.zip")
    assert zipfile.ZipFile(tmp_path / "built.zip").namelist()[-1] == f"TB/{last}"
    assert last.replace("/", "\\") in (release.HERE / "scripts" / "starter.nsi").read_text()


def test_the_starter_speaks_every_language_and_keeps_its_fields():
    words = in_every_language()
    assert len({each.stop for each in words.values()}) == len(words) == 5
    for each in words.values():
        assert "http://here" in each.keep_open.format(url="http://here")


def test_a_user_of_the_zip_is_not_told_to_run_python(monkeypatch):
    monkeypatch.setattr(fit_jobs, "IS_WINDOWS_BUILD", True)
    monkeypatch.setattr(fit_jobs.importlib.util, "find_spec", lambda _name: None)
    with pytest.raises(InputError, match="with-fitting") as refusal:
        fit_jobs.require_libraries()
    assert "run.py" not in str(refusal.value)
