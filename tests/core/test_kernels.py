"""What all kernels share."""

import numpy as np
import pytest

from byway._io.files.text.values import read_floats


def test_a_kernel_refuses_items_of_another_size():
    assert read_floats(b"2.5", np.array([3], np.int64), ".").tolist() == [2.5]
    with pytest.raises(TypeError, match="items of 8 bytes, and was given items of 4"):
        read_floats(b"2.5", np.array([0, 3], np.int32), ".")
