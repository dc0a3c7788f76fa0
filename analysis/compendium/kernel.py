"""Execute notebooks with papermill, several at once, and leave no kernel behind."""

import logging
import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, TypeVar

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from analysis import chapters
from analysis.compendium.easel import WORKER, Easel
from analysis.errors import InputError, RunError

Job = TypeVar("Job")

# A failure is reported once, in our own words.
logging.getLogger("papermill").setLevel(logging.CRITICAL)
# A short run needs no debugger or completer, and little collecting of garbage; each costs it time.
_START = """
import gc, sys
gc.set_threshold(100_000)
sys.modules.update(debugpy=None, jedi=None)
from ipykernel.kernelapp import launch_new_instance
launch_new_instance()
"""
_running: set[Any] = set()
_stopping = threading.Event()


def execute(
    name: str,
    values: Mapping[str, Any],
    folder: Path,
    keep_paper_only: bool = True,
    progress: Callable[[float], None] | None = None,
) -> nbformat.NotebookNode:
    """Return a notebook executed with `values`. It runs in `folder`, where its tables and figures go.

    `progress` hears what share of the cells is done. It means that someone is waiting for this one notebook,
    so a second core draws its figures.
    """
    notebook = nbformat.read(chapters.notebook(name), as_version=4)
    if not keep_paper_only:
        notebook.cells = [
            cell for cell in notebook.cells if "paper-only" not in cell.metadata.get("tags", [])
        ]

    def cell_done(cell_index: int, **_: Any) -> None:
        if easel:
            easel.send()
        if progress:
            progress(min(cell_index / len(notebook.cells), 1))

    with ExitStack() as stack:
        scratch = Path(
            stack.enter_context(tempfile.TemporaryDirectory(prefix="tb", ignore_cleanup_errors=True))
        )
        easel = stack.enter_context(closing(Easel(scratch))) if progress and _cores() > 1 else None
        if easel:
            watch(easel.process)
        try:
            executed = papermill.execute_notebook(
                notebook,
                None,
                dict(values),
                progress_bar=False,
                start_timeout=300,
                shutdown_kernel="immediate",
                record_timing=False,
                on_cell_executed=cell_done,
                kernel_manager_class=_own_kernel(scratch, folder, easel),
            )
        except papermill.PapermillExecutionError as error:
            if error.ename == InputError.__name__:
                raise InputError(error.evalue) from None
            cell = "\n".join(f"    {line}" for line in error.source.splitlines())
            raise RunError(
                f"{name} failed with {error.ename}: {error.evalue}\nin this cell:\n{cell}"
            ) from None
        except RuntimeError as error:
            raise RunError(f"{name} failed: {error}. The computer may have run out of memory.") from None
        if easel:
            easel.fill(executed)
    # Timings, paths and random ids would make two runs of the same notebook differ.
    executed.metadata = notebook.metadata | {
        "language_info": {"name": "python", "pygments_lexer": "ipython3"}
    }
    for node in (executed, *executed.cells):
        node.metadata.pop("papermill", None)
        if "injected-parameters" in node.metadata.get("tags", []):
            node.id, node.metadata.tags = "injected-parameters", ["injected-parameters", "hide-input"]
    return executed


def _own_kernel(scratch: Path, folder: Path, easel: Easel | None) -> type[AsyncKernelManager]:
    """Return a manager that starts this interpreter, away from the user's kernels, profile and modules."""
    environment = os.environ | {
        "TROUTBOOK_RUN_FOLDER": str(folder.resolve()),
        "TROUTBOOK_EASEL": str(easel.folder) if easel else "",
        "IPYTHONDIR": str(scratch),
        **WORKER,
    }
    launch = [sys.executable, "-P", "-c", _START, "-f", "{connection_file}", "--log-level=CRITICAL"]

    class OwnKernel(AsyncKernelManager):
        kernel_spec = KernelSpec(argv=launch, language="python", display_name="troutbook")

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            self.connection_file = str(scratch / "kernel.json")
            # Socket files avoid open ports, but their paths are limited to about 100 bytes.
            if os.name == "posix" and len(os.fsencode(scratch)) < 90:
                self.transport, self.ip = "ipc", str(scratch / "s")
            await super().start_kernel(**options | {"cwd": str(folder), "env": environment})
            watch(self.provisioner.process)  # type: ignore[union-attr]

    return OwnKernel


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def side_by_side(work: Callable[[Job], Any], jobs: Iterable[Job]) -> Iterator[Iterator[tuple[Job, Future]]]:
    """Do jobs on the local cores, giving each as it ends. Leaving the block stops all that remain."""
    pool = ThreadPoolExecutor(_cores())

    def finished(pending: dict[Future, Job]) -> Iterator[tuple[Job, Future]]:
        while pending:
            # On Windows, Ctrl+C cannot interrupt a wait that has no time limit.
            for future in wait(pending, timeout=0.5, return_when="FIRST_COMPLETED").done:
                yield pending.pop(future), future

    try:
        yield finished({pool.submit(work, job): job for job in jobs})
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        with stopping():
            pool.shutdown()


@contextmanager
def stopping() -> Iterator[None]:
    """Kill every watched process, and any that starts within the block."""
    _stopping.set()
    try:
        for process in list(_running):
            process.kill()
        yield
    finally:
        _stopping.clear()


def watch(process: Any) -> None:
    """Have a child process killed when the work is stopped."""
    _running.difference_update([other for other in list(_running) if other.poll() is not None])
    _running.add(process)
    if _stopping.is_set():
        process.kill()
