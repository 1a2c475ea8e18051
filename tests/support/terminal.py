"""A real pseudo-terminal, and what appears on it."""

import fcntl
import os
import pty
import struct
import termios
import threading
from contextlib import suppress


class Terminal:
    def __init__(self, columns):
        self._master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        self.stream = open(slave, "w", encoding="utf-8", buffering=1)  # noqa: SIM115, PTH123 (`close` closes it)
        self._seen, self._changed = b"", threading.Condition()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        with suppress(OSError):  # how Linux says that the other side has closed
            while chunk := os.read(self._master, 4096):
                with self._changed:
                    self._seen += chunk
                    self._changed.notify_all()

    def wait_for(self, text):
        with self._changed:
            assert self._changed.wait_for(lambda: text.encode() in self._seen, 30), self._seen

    def close(self):
        """All that was shown, without the progress bars that were drawn over."""
        self.stream.close()
        self._reader.join()
        os.close(self._master)
        return "\n".join(line.rpartition("\r")[2] for line in self._seen.decode().split("\r\n"))
