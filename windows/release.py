"""The steps of a build, in order."""

import tempfile
import zipfile
from collections.abc import Collection
from pathlib import Path

from tbmodel.common.version import __version__
from windows import downloads, interpreter, launchers, libraries, licences, nsis
from windows.places import HERE, LIBRARIES
from windows.starter.words import STORED

NAME = f"TB-Planner-{__version__}"
FILES = {
    "zip": f"{NAME}-windows.zip",
    "fitting": f"{NAME}-windows-with-fitting.zip",
    "installer": f"{NAME}-setup.exe",
}
PRODUCTS = tuple(FILES)
CHECKSUMS = "SHA256SUMS.txt"
_NO_NSIS = (
    "NSIS is not installed (on Debian: apt-get install nsis), so there will be no installer. The zip's starter will "
    "have no icon, and will not explain a path that is too long or a zip that was not unpacked."
)


def build(products: Collection[str], embeddable: Path | None, out: Path) -> None:
    """Write the products, and their checksums, in `out`."""
    wanted = set(products)
    if not nsis.makensis():
        _say(f"warning: {_NO_NSIS}")
        wanted.discard("installer")
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        contents = _Contents(Path(scratch), embeddable)
        contents.add_libraries("requirements.txt")
        if "zip" in wanted:
            write_zip(contents.folder, out / FILES["zip"])
        if wanted & {"fitting", "installer"}:
            contents.add_libraries("requirements-fit.txt")
            interpreter.add_cpp_runtime(contents.folder)
        if "fitting" in wanted:
            write_zip(contents.folder, out / FILES["fitting"])
        if "installer" in wanted:
            _say(f"Writing {FILES['installer']}. This takes some minutes.")
            nsis.write_installer(contents.folder, out / FILES["installer"])
    _write_checksums(out)


class _Contents:
    """The folder that a user gets. It is complete after each list of libraries."""

    def __init__(self, scratch: Path, embeddable: Path | None) -> None:
        self.folder = scratch / NAME
        self._python_version = interpreter.add_python(self.folder, embeddable)
        self._pins: list[str] = []
        self._wheels = [libraries.own_wheel(scratch / "wheel")]
        libraries.unpack(self._wheels, self.folder / LIBRARIES)
        launchers.add_starter_code(self.folder)
        launchers.add_command(self.folder)
        read_me = (HERE / "read-me.txt").read_text(encoding="utf-8")
        (self.folder / "Read me.txt").write_text(read_me, encoding="utf-8", newline="\r\n")

    def add_libraries(self, requirements: str) -> None:
        version = self._python_version
        _say(f"Adding {requirements}, for Python {version}")
        new_pins = [pin for pin in downloads.windows_pins(requirements, version) if pin not in self._pins]
        new_wheels = downloads.wheels(new_pins, version)
        self._pins += new_pins
        self._wheels += new_wheels
        libraries.unpack(new_wheels, self.folder / LIBRARIES)
        if libraries.can_compile_for(version):
            libraries.compile_bytecode(self.folder / LIBRARIES)
        else:
            _say(f"warning: Build with Python {version} to include bytecode. Without it, TB Planner starts slowly.")
        licences.write_licences(self.folder, [*self._wheels, downloads.pinned_wheel(launchers.DISTLIB)])
        if nsis.makensis():
            nsis.add_starter(self.folder)
        else:
            launchers.add_plain_starter(self.folder)


def write_zip(folder: Path, target: Path) -> None:
    """The top folder names the version, so that one version is never unpacked over another."""
    _say(f"Writing {target.name}")
    last = Path(launchers.STARTER_CODE, STORED.name)  # by which the starter knows that all was unpacked
    unfinished = target.with_suffix(".part")
    with zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(nsis.files_in(folder), key=lambda path: path == last):
            archive.write(folder / path, folder.name / path)
    unfinished.replace(target)


def _write_checksums(out: Path) -> None:
    lines = []
    for name in FILES.values():
        path = out / name
        if path.exists():
            lines.append(f"{downloads.checksum(path)}  {name}\n")
            _say(f"{path}: {path.stat().st_size / 1e6:.0f} MB")
    (out / CHECKSUMS).write_text("".join(lines), encoding="utf-8", newline="\n")


def _say(line: str) -> None:
    print(line, flush=True)
