"""The folder that holds the SQLite database and the generated secret key."""

import os
import secrets
import time
from contextlib import suppress
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

from config import variables

_READS_OF_AN_EMPTY_KEY = 40


def prepare(default: Path) -> Path:
    typed = os.environ.get("PARLEY_DATA_DIR", "")
    # An installation may already live in a folder whose name has the padding or the quotes.
    is_in_use = typed and any(
        os.path.exists(os.path.join(os.path.expanduser(typed), file)) for file in ("secret_key", "parley.sqlite3")
    )
    path = Path((typed if is_in_use else variables.unwrapped(typed)) or default)
    try:
        path = path.expanduser().resolve()
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except FileExistsError as error:
        raise ImproperlyConfigured(f"PARLEY_DATA_DIR: {path} is a file, not a folder.") from error
    except (OSError, RuntimeError) as error:
        cause = error.strerror if isinstance(error, OSError) else str(error).rstrip(".")
        raise ImproperlyConfigured(f"PARLEY_DATA_DIR: cannot use {path}: {cause}.") from error
    return path


def secret_key(folder: Path) -> str:
    # Taken exactly as it is: tidying a key would sign everyone out and change the pseudonyms.
    if key := os.environ.get("PARLEY_SECRET_KEY"):
        return key
    path = folder / "secret_key"
    try:
        with suppress(FileExistsError):
            _create_key(path)
        for _ in range(_READS_OF_AN_EMPTY_KEY):
            if key := path.read_text(encoding="utf-8").strip():
                return key
            # A process that starts at the same moment may be about to write it.
            time.sleep(0.05)
    except OSError as error:
        raise ImproperlyConfigured(f"PARLEY_DATA_DIR: cannot use {path}: {error.strerror}.") from error
    except UnicodeDecodeError:
        problem = "is not UTF-8 text"
    else:
        problem = "is empty"
    raise ImproperlyConfigured(
        f"{path} {problem}. Restore it, or delete it for a new key, which signs everyone out and changes pseudonyms."
    )


def _create_key(path: Path) -> None:
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    try:
        with open(descriptor, "wb") as file:
            file.write(secrets.token_urlsafe(50).encode())
            file.flush()
            os.fsync(descriptor)
    except OSError:
        path.unlink()
        raise
