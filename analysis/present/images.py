"""A figure as PNG: at print resolution for the run folder, and small enough to e-mail for the page.

Drawing takes half of a run, so a second process may share it. A notebook leaves figures in the folder that
`TROUTBOOK_EASEL` names, and this module, run as a script, draws each one that is named on its input.
At its end the notebook draws any that are still waiting.
"""

import gc
import io
import os
import pickle
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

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


if __name__ == "__main__":
    gc.set_threshold(100_000)
    style.use()
    for line in sys.stdin:
        _draw(Path(os.environ["TROUTBOOK_EASEL"], line.strip()))
    os._exit(0)  # Everything is written, and tidying up would keep the run waiting.
