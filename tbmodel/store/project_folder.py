"""One project on disk: a project file for its data, and a small file of decisions that is replaced after each edit."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from pathlib import Path

import msgspec

from tbmodel.common.problems import InputError, Problem
from tbmodel.common.translation import _
from tbmodel.common.version import __version__
from tbmodel.io import project_file
from tbmodel.io.files.input_file import read_file
from tbmodel.io.held_files import cannot_write, patiently
from tbmodel.project import Decisions, Project
from tbmodel.store import folders

_STATE = "state.json"
RoomCheck = Callable[[int], None]  # refuses if so many more bytes may not be saved


@dataclass(frozen=True)
class _State:
    """The decisions, and the name of the project file that they go with. One rename therefore commits both."""

    format: int
    written_by: str
    name: str
    data: str
    decisions: Decisions


@dataclass(frozen=True)
class _OnDisk:
    project: Project
    data_file: str
    state: bytes


@dataclass(frozen=True)
class _Packed:
    project: Project
    content: bytes


_last_packed: _Packed | None = None


def saved_name(folder: Path) -> str | None:
    """The name of the project that is saved in `folder`, if there is one."""
    try:
        state = patiently((folder / _STATE).read_bytes)
        return str(msgspec.json.decode(state)["name"])
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, msgspec.MsgspecError, KeyError, TypeError):
        return _("(cannot be opened)")


class ProjectFolder:
    """`set_aside` becomes true if another program wrote here, and its work was kept as a project of its own."""

    def __init__(self, path: Path, require_room: RoomCheck | None = None) -> None:
        self.path = path
        self.set_aside = False
        self._require_room = require_room
        self._on_disk: _OnDisk | None = None

    def read(self) -> Project:
        """The saved project."""
        stored = read_file(self.path / _STATE)
        try:
            project_file.require_known_format(stored.content, str(self.path))
            state = msgspec.json.decode(stored.content, type=_State)
        except msgspec.MsgspecError as error:
            raise InputError(Problem(_("the saved work is damaged ({why})", why=error), str(self.path))) from error
        data_file = Path(state.data).name
        data = project_file.read_project(read_file(self.path / data_file))
        self._on_disk = _OnDisk(data, data_file, stored.content)
        return replace(data, decisions=state.decisions)

    def write(self, project: Project) -> None:
        """Save the project. Its data is written only if that has changed."""
        self._keep_foreign_work()
        data_file = self._reusable_data_file(project) or self._write_data(project)
        state = _State(project_file.FORMAT, __version__, project.name, data_file, project.decisions)
        content = msgspec.json.encode(state)
        try:
            folders.keep(self.path / _STATE, content)
        except InputError:
            if self._on_disk is None or data_file != self._on_disk.data_file:
                _discard(self.path / data_file)  # or every retry would leave another copy
            raise
        self._on_disk = _OnDisk(project, data_file, content)
        for path in self.path.iterdir():
            if path.name not in (data_file, _STATE):
                _discard(path)

    def _keep_foreign_work(self) -> None:
        """The server's lock cannot stop an older release, or a program that syncs folders."""
        try:
            state = patiently((self.path / _STATE).read_bytes)
        except (FileNotFoundError, NotADirectoryError):
            return
        except OSError as error:
            raise cannot_write(self.path / _STATE, error) from error
        if self._on_disk is None or state != self._on_disk.state:
            folders.move(self.path, self.path.with_name(folders.new_slot()))
            self.set_aside = True

    def _reusable_data_file(self, project: Project) -> str | None:
        saved = self._on_disk
        if saved and _same_data(saved.project, project) and (self.path / saved.data_file).exists():
            return saved.data_file
        return None

    def _write_data(self, project: Project) -> str:
        content = _data_bytes(project)
        if self._require_room:
            self._require_room(len(content))
        name = f"data-{secrets.token_hex(4)}{project_file.ENDING}"
        folders.keep(self.path / name, content)
        return name


def _data_bytes(project: Project) -> bytes:
    """Without the decisions, so that a whole room's first edits of one project need it packed only once."""
    global _last_packed
    packed = _last_packed
    if packed is None or not _same_data(packed.project, project):
        data = replace(project, decisions=Decisions())
        packed = _Packed(data, project_file.project_bytes(data))
        _last_packed = packed
    return packed.content


def _discard(path: Path) -> None:
    with suppress(OSError):  # the next save tries again
        path.unlink()


def _same_data(first: Project, second: Project) -> bool:
    names = (field.name for field in fields(Project) if field.name != "decisions")
    return all(getattr(first, name) is getattr(second, name) for name in names)
