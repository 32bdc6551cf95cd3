"""8-bit RGB travels as RGBA, in bands; every byte must come back where it was."""

import numpy as np
import pytest

from cvdgl.gpu.surface import Surface


@pytest.mark.parametrize("shape", [(1, 1), (1, 2), (2, 1), (7, 5), (513, 1023), (300, 4001)])
def test_rgb_survives_the_round_trip(shape, on_gpu):
    rgb = np.random.default_rng(1).integers(0, 256, (*shape, 3), np.uint8)
    rgb.flags.writeable = False

    def round_trip(pipeline):
        surface = Surface(pipeline.passes.ctx)
        stored = np.frombuffer(surface.upload(rgb).read(), np.uint8).reshape(*shape, 4)
        returned = surface.read(3)
        surface.release()
        return stored[..., :3], returned

    for result in on_gpu(round_trip):
        np.testing.assert_array_equal(result, rgb)
