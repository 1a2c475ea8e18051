"""Columns of numbers as the page reads them: the bytes of a typed array, in Base64."""

import base64
import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

_KEPT_IN_FULL = 20_000


def to_page_json(content: Any) -> str:
    """With no "<" in it, no label can end the element that holds it."""
    return json.dumps(content, separators=(",", ":"), default=_packed).replace("<", "\\u003c")


def _packed(values: NDArray[Any]) -> dict[str, str]:
    kind = np.dtype(_narrowest(values))
    return {"packed": kind.name.capitalize(), "bytes": base64.b64encode(values.astype(kind).tobytes()).decode()}


def _narrowest(values: NDArray[Any]) -> type:
    """A long column of floats keeps seven digits, which is all that the page shows."""
    if values.dtype.kind in "biu":
        low, high = int(values.min(initial=0)), int(values.max(initial=0))
        kinds = (np.uint8, np.int16, np.int32)
        return next((kind for kind in kinds if np.iinfo(kind).min <= low and high <= np.iinfo(kind).max), np.float64)
    sizes = np.abs(values[np.isfinite(values) & (values != 0)], dtype=np.float64)
    fits = len(values) > _KEPT_IN_FULL and bool(np.all((sizes > 1e-30) & (sizes < 1e30)))
    return np.float32 if fits else np.float64
