"""A folder in which pinned npm packages can be imported. They are installed once, in the cache."""

import json
import shutil
import subprocess
import tempfile
import zlib
from contextlib import suppress
from pathlib import Path

from transpile.core.cache import cache_folder
from transpile.core.libraries import D3

PACKAGES = {
    "@types/d3": "7.4.3",
    "@types/react": "19.3.4",
    "@types/react-dom": "19.3.0",
    "d3": D3.version,
    "react": "19.3.1",
    "react-dom": "19.3.1",
    "typescript": "7.1.2",
    "vite": "8.4.6",
}
MANIFEST = json.dumps({"private": True, "type": "module", "dependencies": PACKAGES})


def _installed():
    folder = cache_folder() / f"test-packages-{zlib.crc32(MANIFEST.encode()):08x}"
    if not folder.is_dir():
        folder.parent.mkdir(parents=True, exist_ok=True)
        draft = Path(tempfile.mkdtemp(dir=folder.parent))
        try:
            (draft / "package.json").write_text(MANIFEST)
            options = ["--ignore-scripts", "--no-audit", "--no-fund", "--no-package-lock"]
            subprocess.run(["npm", "install", *options], cwd=draft, check=True)
            with suppress(OSError):  # Another process may have been quicker.
                draft.rename(folder)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    return folder / "node_modules"


def project(folder):
    (folder / "package.json").write_text(MANIFEST)
    (folder / "node_modules").symlink_to(_installed())
    return folder


def run(folder, program, *arguments):
    """A program of the packages."""
    command = [folder / "node_modules" / ".bin" / program, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)
