"""Progress: nothing, a bar on standard error, or the user's own callback."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from byway._core.errors import ArgumentTypeError, show

Progress = bool | Callable[[str, int, int], object] | None
"""True shows a bar. A function is called with a stage's name, its steps done and its steps in all."""


@contextmanager
def stage(progress: Progress, name: str, total: int) -> Iterator[Callable[[int], object]]:
    """Gives a function to call with each number of steps finished."""
    if progress is True:
        from tqdm import tqdm

        with tqdm(desc=name, total=total, leave=False, delay=0.3, unit="", dynamic_ncols=True) as bar:
            yield bar.update
        return
    if progress and not callable(progress):
        raise ArgumentTypeError(f"progress is {show(progress)}; give True, False or a function of three arguments.")
    done = 0

    def advance(steps: int) -> None:
        nonlocal done
        done += steps
        if callable(progress):
            progress(name, done, total)

    yield advance
