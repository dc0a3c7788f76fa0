import io

import numpy as np
import pytest
from PIL import Image

from analysis.present.images import print_png


def test_pillow_reads_back_every_pixel_and_the_resolution():
    pixels = np.random.default_rng(1).integers(0, 256, (7, 11, 3), dtype=np.uint8)
    with Image.open(io.BytesIO(print_png(Image.fromarray(pixels)))) as image:
        assert np.array_equal(image, pixels)
        assert image.info["dpi"] == pytest.approx((300, 300), abs=0.01)
