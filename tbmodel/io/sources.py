"""A project by name or path: a built-in example, a .tbplan file or a workbook."""

from pathlib import Path

from tbmodel.common import formats
from tbmodel.common.map_libraries import without_foreign_settings
from tbmodel.common.problems import InputError
from tbmodel.common.translation import _
from tbmodel.io.examples import example_names, load_example
from tbmodel.io.files.input_file import read_file
from tbmodel.io.inputs.assemble import Draft, assemble
from tbmodel.io.inputs.contents import Upload
from tbmodel.project import Project


def source_draft(source: str | Path) -> Draft:
    if str(source).lower() in example_names() and not Path(source).is_file():
        return Draft(base=load_example(str(source).lower()))
    if not Path(source).exists():
        names = formats.listing(example_names())
        raise InputError(_("“{name}” is neither a file nor an example ({examples}).", name=source, examples=names))
    return Draft((Upload(read_file(source)),))


@without_foreign_settings()
def load_project(source: str | Path) -> Project:
    """Open an example by name, a .tbplan file or a workbook. Raises InputError, which lists every problem."""
    return assemble(source_draft(source)).require_project()
