"""Where the product keeps its data, and the keys that it makes there."""

import os
import secrets
from pathlib import Path

from platformdirs import user_data_path

from laboratory.records.keys import kept

DATABASE_FILE = "database.sqlite3"


def default_data_dir(*, demo: bool = False) -> Path:
    return user_data_path("seawater-rm-demo" if demo else "seawater-rm", appauthor=False)


def data_dir() -> Path:
    folder = Path(os.environ.get("SEAWATER_RM_DATA_DIR") or default_data_dir()).expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def key(path: Path) -> str:
    return kept(path, lambda: secrets.token_urlsafe(50))
