"""Runs wait in one queue. Each has a kernel process of its own, so that its failure is only its own."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any

from analysis.compendium import kernel
from analysis.errors import InputError, RunError


@dataclass
class Job:
    """`form` is what was asked for, to be shown again if the job fails or is cancelled."""

    form: Any = None
    share_done: float = 0
    fault: str = ""
    future: Future = field(default_factory=Future)


class Queue:
    def __init__(self) -> None:
        self.jobs: dict[str, Job] = {}
        self._worker = ThreadPoolExecutor(1)
        self._stopping = threading.Lock()

    def add(self, name: str, work: Callable[[Callable[[float], None]], None], form: Any = None) -> None:
        """Queue `work`, which is given a function to tell its progress to."""
        job = self.jobs[name] = Job(form)

        def attempt() -> None:
            with self._stopping:  # or the job before, while it is being stopped, would take this one along
                pass
            try:
                work(lambda share: setattr(job, "share_done", share))
            except Exception as error:
                if not isinstance(error, InputError | RunError):
                    logging.getLogger(__name__).exception("%s failed.", name)
                job.fault = job.fault or str(error) or type(error).__name__

        job.future = self._worker.submit(attempt)

    def unfinished(self) -> list[str]:
        return [name for name, job in self.jobs.items() if not job.future.done()]

    def cancel(self, name: str) -> None:
        job = self.jobs[name]
        waiting = job.future.cancel()
        with self._stopping:
            if waiting or not job.future.done():
                job.fault = "This was cancelled."
            if not job.future.done():
                with kernel.stopping():
                    wait([job.future])

    def close(self) -> None:
        self._worker.shutdown(wait=False, cancel_futures=True)
        with kernel.stopping():
            self._worker.shutdown()
