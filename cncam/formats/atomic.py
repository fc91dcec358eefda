"""Files written whole or not at all."""

import os
import secrets
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from cncam.core.errors import InputError

PARTIAL = ".cncam-partial"  # the ending of a file still being written; no control loads it


def write_files(files: Mapping[Path, str | bytes]) -> None:
    """All the files, in order, or else none: a full disk or a locked file leaves the old ones whole."""
    staged: dict[Path, Path] = {}
    replaced: dict[Path, Path | None] = {}  # with the copy of what stood there
    scratch: list[Path] = []
    path = Path()
    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = _stage(
                path, content.encode("utf-8") if isinstance(content, str) else content, scratch
            )
        earlier = {}
        for path in files:
            if len(files) > 1 and path.is_file():
                earlier[path] = _stage(path, path.read_bytes(), scratch, flush=False)
        for path, temporary in staged.items():
            temporary.replace(path)
            replaced[path] = earlier.get(path)
    except BaseException as error:
        for done, copy in replaced.items():
            with suppress(OSError):
                copy.replace(done) if copy else done.unlink()
        if not isinstance(error, OSError):
            raise
        cure = "Nothing was changed. Check that the folder is writable and has room, and the file not open"
        raise InputError(f"cannot be written ({error.strerror or error})", cure, str(path)) from None
    finally:
        for temporary in scratch:
            with suppress(OSError):
                temporary.unlink(missing_ok=True)


def _stage(path: Path, data: bytes, scratch: list[Path], flush: bool = True) -> Path:
    temporary = path.parent / f".{secrets.token_hex(6)}{PARTIAL}"
    scratch.append(temporary)
    with temporary.open("xb") as file:
        file.write(data)
        if flush:
            file.flush()
            os.fsync(file.fileno())
    return temporary
