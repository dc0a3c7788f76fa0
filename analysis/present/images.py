"""A figure as PNG: at print resolution for the run folder, and small enough to e-mail for the page.

Drawing takes half of a run, so a second process may share it. A notebook leaves figures in the folder that
`TROUTBOOK_EASEL` names, and this module, run as a script, draws each one that is named on its input.
At its end the notebook draws any that are still waiting.
"""

import gc
import io
import os
import pickle
import struct
import sys
import warnings
import zlib
from contextlib import suppress
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image
from PIL.PngImagePlugin import putchunk

from analysis.present import style

PRINT_DPI, SCREEN_DPI = 300, 200


def handed_over(name: str, figure: Figure, stamp: str, path: Path | None) -> bool:
    """Leave a figure for the second process, if there is one."""
    if easel := os.environ.get("TROUTBOOK_EASEL"):
        with suppress(pickle.PicklingError, AttributeError, TypeError):
            Path(easel, f"{name}.pickle").write_bytes(pickle.dumps((figure, stamp, path)))
            return True
    return False


def help_out() -> None:
    """Draw the figures that the second process has not reached."""
    if easel := os.environ.get("TROUTBOOK_EASEL"):
        for waiting in sorted(Path(easel).glob("*.pickle")):
            _draw(waiting)


def _draw(waiting: Path) -> None:
    try:
        png = waiting.with_suffix(".png").open("xb")
    except FileExistsError:  # The other process has it.
        return
    with png:
        png.write(render(*pickle.loads(waiting.read_bytes())))


def render(figure: Figure, stamp: str, path: Path | None) -> bytes:
    """Return the page's image, and save the print one at `path`. Unlike `savefig`, this draws only once."""
    style.finish(figure, stamp)
    figure.set_dpi(PRINT_DPI)
    canvas = FigureCanvasAgg(figure)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        canvas.draw()
    image = Image.frombytes("RGB", canvas.get_width_height(), canvas.buffer_rgba(), "raw", "RGBX")
    if path:
        path.write_bytes(print_png(image))
    size = (image.width * SCREEN_DPI // PRINT_DPI, image.height * SCREEN_DPI // PRINT_DPI)
    small = image.resize(size, Image.Resampling.HAMMING).quantize(256, Image.Quantize.FASTOCTREE)
    # The quantizer averages the paper with the palest ink.
    small.putpalette([255 if level > 252 else level for level in small.getpalette() or []])
    small.save(png := io.BytesIO(), "png")
    return png.getvalue()


def print_png(image: Image.Image) -> bytes:
    """Encode with no row filter. Pillow's search for the best takes most of its time, and gains nothing."""
    rows = np.pad(np.asarray(image).reshape(image.height, -1), [(0, 0), (1, 0)])
    per_metre = round(PRINT_DPI / 0.0254)
    png = io.BytesIO()
    png.write(b"\x89PNG\r\n\x1a\n")
    putchunk(png, b"IHDR", struct.pack(">2I5B", *image.size, 8, 2, 0, 0, 0))
    putchunk(png, b"pHYs", struct.pack(">2IB", per_metre, per_metre, 1))
    putchunk(png, b"IDAT", zlib.compress(rows.data, 3))
    putchunk(png, b"IEND", b"")
    return png.getvalue()


if __name__ == "__main__":
    gc.set_threshold(100_000)
    style.use()
    for line in sys.stdin:
        _draw(Path(os.environ["TROUTBOOK_EASEL"], line.strip()))
    os._exit(0)  # Everything is written, and tidying up would keep the run waiting.
