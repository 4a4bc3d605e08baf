"""Stands in for setuptools while pip downloads a source archive, so that the archive's setup.py is never run."""

import email
import shutil
from pathlib import Path


class _Backend:
    def prepare_metadata_for_build_wheel(self, metadata_directory: str, config_settings: object = None) -> str:
        """Tell pip what the archive already says of itself."""
        name = email.message_from_bytes(Path("PKG-INFO").read_bytes())["Name"]
        folder = Path(metadata_directory, f"{name.replace('-', '_')}.dist-info")
        folder.mkdir()
        shutil.copy("PKG-INFO", folder / "METADATA")
        return folder.name


__legacy__ = _Backend()  # the name that pip looks for, in an archive with no pyproject.toml
