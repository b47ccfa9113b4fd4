"""What a checkout without Git LFS leaves in place of a file."""

from pathlib import Path

LFS_REMEDY = "fetch it with `git lfs pull`, or give actions/checkout `lfs: true`"
LFS_POINTER = f"is a Git LFS pointer, not the file itself; {LFS_REMEDY}"


def is_pointer(file: Path) -> bool:
    try:
        with file.open("rb") as stream:
            return b"version https://git-lfs.github.com/spec/" in stream.read(50)
    except OSError:
        return False
