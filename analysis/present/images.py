"""A figure as PNG: at print resolution for the run folder, and small enough to e-mail for the page."""

import io
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

PRINT_DPI, SCREEN_DPI = 300, 200


def render(figure: Figure, path: Path | None) -> bytes:
    """Return the page's image, and save the print one at `path`. Unlike `savefig`, this draws only once."""
    figure.set_dpi(PRINT_DPI)
    canvas = FigureCanvasAgg(figure)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        canvas.draw()
    image = Image.frombytes("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert("RGB")
    with ThreadPoolExecutor(1) as beside:
        saved = path and beside.submit(image.copy().save, path, compress_level=3, dpi=(PRINT_DPI, PRINT_DPI))
        size = (image.width * SCREEN_DPI // PRINT_DPI, image.height * SCREEN_DPI // PRINT_DPI)
        small = image.resize(size, Image.Resampling.HAMMING).quantize(256, Image.Quantize.FASTOCTREE)
        # The quantizer averages the paper with the palest ink.
        small.putpalette([255 if level > 252 else level for level in small.getpalette() or []])
        small.save(png := io.BytesIO(), "png")
        if saved:
            saved.result()
    return png.getvalue()
