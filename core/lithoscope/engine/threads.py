"""Works through the blocks of a job on this machine."""

import queue
import threading
from collections.abc import Generator, Sequence

from lithoscope.compiled.parallel import cores
from lithoscope.engine.job import Finished, Job, keep_freed_memory

_MOST_THREADS = 8
"""Each holds a block, and with more a study could pass a gigabyte of memory."""


def default_threads() -> int:
    """One more than the cores, so that they compute while a thread waits for the disk."""
    return min(cores() + 1, _MOST_THREADS)


def on_threads(job: Job, numbers: Sequence[int], threads: int) -> Generator[Finished | None, None, None]:
    """Give each block as it is finished, and None now and then while waiting. Closing this stops the threads."""
    from threadpoolctl import threadpool_limits

    keep_freed_memory()
    # The first block runs alone: it loads kernels and libraries, and fills what the models work out on first use.
    with threadpool_limits(1):
        first = job.work(numbers[:1])
    yield first
    if len(numbers) < 2:
        return
    waiting: queue.SimpleQueue[int] = queue.SimpleQueue()
    for number in numbers[1:]:
        waiting.put(number)
    results: queue.SimpleQueue[Finished | BaseException] = queue.SimpleQueue()
    stop = threading.Event()

    def work() -> None:
        while not stop.is_set():
            try:
                number = waiting.get_nowait()
            except queue.Empty:
                return
            try:
                results.put(job.work([number]))
            except BaseException as error:
                stop.set()
                results.put(error)

    pool = [threading.Thread(target=work, name="lithoscope") for _ in range(min(threads, len(numbers) - 1))]
    with threadpool_limits(1):
        try:
            for thread in pool:
                thread.start()
            for _ in numbers[1:]:
                while (result := _next(results)) is None:
                    yield None
                yield result
        finally:
            stop.set()
            for thread in pool:
                if thread.is_alive():
                    thread.join()


def _next(results: "queue.SimpleQueue[Finished | BaseException]") -> Finished | None:
    try:
        result = results.get(timeout=0.2)
    except queue.Empty:
        return None
    if isinstance(result, BaseException):
        raise result
    return result
