"""Gives a new file the rights of the one that it replaces, as far as this user may."""

import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

_ACCESS_LIST = "system.posix_acl_access"


def copy_rights(model: Path, path: Path) -> None:
    """Each right on its own: only root may give a file away, and a memory stick has none."""
    status = model.stat()
    if sys.platform != "win32":
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.chown(path, owner, group)
    if sys.platform == "linux":
        with suppress(OSError):
            os.setxattr(path, _ACCESS_LIST, os.getxattr(model, _ACCESS_LIST))
    with suppress(OSError):
        path.chmod(stat.S_IMODE(status.st_mode))
