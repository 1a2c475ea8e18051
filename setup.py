"""Compiles the kernels: every module under src/ that imports cython.

BYWAY_CHECKED=1 makes each read of a packed table count itself and check its bounds.
"""

import os
import re
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SOURCE = Path("src")
HEADERS = SOURCE / "byway" / "_core" / "native"
CORES = os.cpu_count() or 1
DIRECTIVES = {
    "language_level": 3,
    "auto_pickle": False,
    "boundscheck": False,
    "cdivision": True,
    "infer_types": True,
    "wraparound": False,
}


class BuildKernels(build_ext):
    """Compiles in parallel and without debug information, which would double the time."""

    def build_extensions(self) -> None:
        self.parallel = self.parallel or CORES
        if self.compiler.compiler_type != "msvc":
            for extension in self.extensions:
                extension.extra_compile_args = ["-O2", "-g0"]
        super().build_extensions()


def kernel(path: Path) -> Extension:
    folders = HEADERS, path.parent
    return Extension(
        ".".join(path.relative_to(SOURCE).with_suffix("").parts),
        [path.as_posix()],
        include_dirs=[folder.as_posix() for folder in folders],
        depends=[header.as_posix() for folder in folders for header in sorted(folder.glob("*.h"))],
        define_macros=[("BYWAY_CHECKED", os.environ.get("BYWAY_CHECKED", "0"))],
    )


if __name__ == "__main__":
    kernels = [
        kernel(path)
        for path in sorted(SOURCE.rglob("*.py"))
        if re.search(r"^(import|from) cython\b", path.read_text(encoding="utf-8"), re.MULTILINE)
    ]
    setup(
        ext_modules=cythonize(
            kernels,
            build_dir="build/cython",
            include_path=[str(SOURCE)],
            compiler_directives=DIRECTIVES,
            nthreads=CORES if sys.platform == "linux" else 0,  # elsewhere its workers would run setup.py again
        ),
        cmdclass={"build_ext": BuildKernels},
    )
