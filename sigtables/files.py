"""Output files are replaced whole or not at all."""

import os
import stat
from collections.abc import Mapping
from pathlib import Path

from sigtables.errors import SigtablesError

PathLike = str | os.PathLike[str]


def _refusal(path: PathLike, cause: object) -> SigtablesError:
    return SigtablesError(f"cannot write {os.fspath(path)}: {cause}; choose another path")


def _is_device(path: PathLike) -> bool:
    """A terminal, a pipe or /dev/null, which is written to and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _stage(path: PathLike, content: bytes) -> tuple[Path, Path]:
    """Write beside the target, with its permissions. Returns that file and the target."""
    target = Path(os.path.realpath(path))
    if os.path.isdir(target) or os.fspath(path).endswith(os.sep):
        raise _refusal(path, "it is a folder")
    if not os.path.isdir(target.parent):
        raise _refusal(path, "its folder does not exist")
    staged = target.with_name(f".sigtables-{os.urandom(6).hex()}.tmp")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise _refusal(path, "it is read-only")
        try:
            staged.write_bytes(content)
            if target.exists():
                staged.chmod(stat.S_IMODE(target.stat().st_mode))
        except BaseException:
            staged.unlink(missing_ok=True)
            raise
    except OSError as error:
        raise _refusal(path, error.strerror) from None
    return staged, target


def require_writable(path: PathLike) -> None:
    """Fail now, rather than after the work."""
    if not _is_device(path):
        _stage(path, b"")[0].unlink()


def require_folder(path: PathLike) -> None:
    """Fail now if files could not be written in this folder, which need not exist yet."""
    existing = next(
        folder for folder in (Path(path).absolute(), *Path(path).absolute().parents) if os.path.exists(folder)
    )
    if not existing.is_dir():
        raise _refusal(path, f"{existing.name} is not a folder")
    try:
        require_writable(existing / ".sigtables")
    except SigtablesError:
        raise _refusal(path, "files cannot be made there") from None


def replace_files(contents: Mapping[PathLike, bytes], make_folders: bool = False) -> None:
    """No file is touched until all of them have been written out."""
    staged: list[tuple[Path, Path]] = []
    try:
        for path, content in contents.items():
            if make_folders:
                Path(path).parent.mkdir(parents=True, exist_ok=True)
            if _is_device(path):
                Path(path).write_bytes(content)
            else:
                staged.append(_stage(path, content))
        for temporary, path in staged:
            temporary.replace(path)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _refusal(path, error.strerror) from None
    finally:
        for temporary, _ in staged:
            temporary.unlink(missing_ok=True)
