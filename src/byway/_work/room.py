"""How much memory and disk this process can still use."""

import shutil
from contextlib import suppress
from pathlib import Path

import psutil

from byway._errors import file_errors

# A container's limit, its usage, and the statistic that counts file cache it can give back.
_CGROUPS = (
    ("/sys/fs/cgroup", "memory.max", "memory.current", "inactive_file"),
    ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)


def free_memory() -> int:
    free: list[int] = [psutil.virtual_memory().available]
    for folder, limit, usage, cache in _CGROUPS:
        with suppress(OSError, ValueError, KeyError):
            statistics = dict(line.split() for line in Path(folder, "memory.stat").read_text().splitlines())
            used = int(Path(folder, usage).read_text()) - int(statistics[cache])
            free.append(int(Path(folder, limit).read_text()) - used)
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        address_space = process.rlimit(psutil.RLIMIT_AS)[0]
        if address_space != psutil.RLIM_INFINITY:
            free.append(address_space - process.memory_info().vms)
    return max(min(free), 0)


def free_disk(path: str) -> int:
    """The room in the folder where `path` would be written."""
    with file_errors(path, "write", "check that its folder exists"):
        return shutil.disk_usage(Path(path).resolve().parent).free
