"""How much a file may unpack to."""

from byway._core.errors import InputError, show_bytes

MAX_BYTES = 2_000_000_000
FREE_BYTES = 64_000_000
MAX_RATIO = 200
"""Beyond FREE_BYTES, data may unpack to this many times its packed size. Real networks stay below 50."""
_INNER_RATIO = 10


def check_size(name: str, size: int, packed_size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{name} holds more than {show_bytes(MAX_BYTES)}, byway's limit; drop what it does not need.")
    if size > FREE_BYTES + MAX_RATIO * packed_size:
        raise InputError(
            f"{name} unpacks to more than {MAX_RATIO} times its size, which no real network does; "
            "if you trust it, unpack it yourself first."
        )


class Allowance:
    """One file's limit, which all that is packed in it shares, at any depth."""

    def __init__(self, name: str, size: int) -> None:
        self._name, self._size = name, size
        self._packed = self._unpacked = 0

    def spend(self, packed: int, unpacked: int) -> None:
        """Only the packed bytes read so far earn anything, so a bomb is stopped near its start."""
        self._packed, self._unpacked = self._packed + packed, self._unpacked + unpacked
        check_size(self._name, self._unpacked, min(self._packed, self._size))

    def check_packed_twice(self) -> None:
        """For a format with packing of its own, whose limit would multiply with this one."""
        check_size(self._name, self._unpacked * _INNER_RATIO, self._size)
