"""How much memory, address space and disk this process can still use."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from byway._core.errors import file_errors


class _Accounts(NamedTuple):
    """What a version of cgroups calls a group's limits, its usage, and the caches that it can give back."""

    limits: tuple[str, ...]
    usage: str
    caches: tuple[str, ...]


UNLIMITED = sys.maxsize
_PROCESS = Path("/proc/self")
# Above memory.high, a group is throttled. Shared memory cannot be given back, and is on neither list of file pages.
_CGROUP_FILES = {
    "cgroup2": _Accounts(
        ("memory.max", "memory.high"), "memory.current", ("active_file", "inactive_file", "slab_reclaimable")
    ),
    "cgroup": _Accounts(
        ("memory.limit_in_bytes",), "memory.usage_in_bytes", ("total_active_file", "total_inactive_file")
    ),
}
_STACK, _ARENA = 8 << 20, 64 << 20  # what a thread reserves; glibc's arena counts only as address space


def free_memory() -> int:
    import psutil

    available: int = psutil.virtual_memory().available
    return max(min(available, free_address_space(), _free_under("RLIMIT_DATA", "data"), *_free_in_cgroups()), 0)


def free_address_space() -> int:
    """What `ulimit -v` leaves. Unlike other limits, it counts mapped files too."""
    return _free_under("RLIMIT_AS", "vms")


def room_for_threads() -> int:
    """How many threads can start and still leave the work three quarters of what `ulimit` allows."""
    return max(min(free_address_space() // (_STACK + _ARENA), _free_under("RLIMIT_DATA", "data") // _STACK) // 4, 1)


def free_disk(path: str) -> int:
    """The room in the folder where `path` would be written."""
    with file_errors(path, "write", "check that its folder exists"):
        return shutil.disk_usage(Path(path).resolve().parent).free


def _free_under(limit: str, usage: str) -> int:
    import psutil

    if not hasattr(psutil, limit):
        return UNLIMITED
    import resource

    most = resource.getrlimit(getattr(resource, limit))[0]
    if most == resource.RLIM_INFINITY:
        return UNLIMITED
    used: int = getattr(psutil.Process().memory_info(), usage)
    return max(most - used, 0)


def _free_in_cgroups() -> list[int]:
    """Containers limit the topmost group in sight. Slurm and systemd limit the process's own, or one between."""
    free = []
    with suppress(OSError, ValueError, IndexError):
        for folder, (limits, usage, caches) in _cgroups():
            for limit in limits:
                with suppress(OSError, ValueError):  # no limit here
                    most, used = (int((folder / name).read_text()) for name in (limit, usage))
                    free.append(most - max(used - _cached(folder, caches), 0))
    return free


def _cached(folder: Path, caches: tuple[str, ...]) -> int:
    with suppress(OSError, ValueError):
        statistics = map(str.split, (folder / "memory.stat").read_text().splitlines())
        return sum(int(size) for name, size in statistics if name in caches)
    return 0


def _cgroups() -> Iterator[tuple[Path, _Accounts]]:
    """The folders of this process's memory group and of all above it, in both versions of cgroups."""
    own = {}
    for line in (_PROCESS / "cgroup").read_text(errors="surrogateescape").splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or "memory" in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(group)
    for line in (_PROCESS / "mountinfo").read_text(errors="surrogateescape").splitlines():
        mount, _, system = (part.split() for part in line.partition(" - "))
        kind = system[0]
        if kind in own and (kind == "cgroup2" or "memory" in system[-1].split(",")):
            top, folder = (field.replace("\\040", " ").replace("\\134", "\\") for field in mount[3:5])
            below = own[kind].relative_to(top) if own[kind].is_relative_to(top) else PurePosixPath()
            yield from ((Path(folder, step), _CGROUP_FILES[kind]) for step in (below, *below.parents))
