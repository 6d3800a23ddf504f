"""Where a batch's tasks run, and how their results are gathered."""

import logging
import sys
from collections.abc import Generator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import ExitStack
from typing import Any

from ..errors import ShadingError
from ..interrupts import raise_lost_interrupt
from ..scene import values
from .local_pool import LocalPool
from .tasks import Rendered, Task, render_task

_MOST_IN_FLIGHT = 256

Results = Generator[tuple[Task, Rendered], None, None]


def _dask_client(stack: ExitStack, scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ShadingError("a scheduler needs Dask: install this package with its `dask` extra") from None
    for name in ("distributed.client", "distributed.batched"):  # failures are reported in one line instead
        logger = logging.getLogger(name)
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.CRITICAL)
    try:
        client = stack.enter_context(Client(scheduler, timeout=10, set_as_default=False))
    except (OSError, ValueError, RuntimeError) as error:
        raise ShadingError(f"cannot reach the Dask scheduler at {scheduler}: {error}") from None
    if not client.nthreads():
        print(f"waiting for a worker to join the scheduler at {scheduler}", file=sys.stderr)
    return client


def run_tasks(
    stack: ExitStack, tasks: list[Task], workers: int, executor: Any, scheduler: str | None
) -> Results:
    """Each task with its result, as they finish. `stack` closes what is started for them."""
    if scheduler is not None:
        executor = _dask_client(stack, scheduler)
    if executor is None:
        return _results(stack.enter_context(LocalPool(workers)), tasks)
    if hasattr(executor, "get_executor"):
        return _results(executor.get_executor(pure=False), tasks, client=executor)
    check = values.instance_of(Executor, "a concurrent.futures executor or a Dask client")
    return _results(check(executor, "executor"), tasks)


def _results(executor: Executor, tasks: list[Task], client: Any = None) -> Results:
    running: dict[Future[Rendered], Task] = {}
    try:
        yield from _gather(executor, tasks[::-1], running, client)
    finally:  # a batch that stops early leaves no work on the caller's executor
        for future in running:
            future.cancel()


def _gather(
    executor: Executor, waiting: list[Task], running: dict[Future[Rendered], Task], client: Any
) -> Results:
    while waiting or running:
        while waiting and len(running) < _MOST_IN_FLIGHT:
            task = waiting.pop()
            try:
                running[executor.submit(render_task, task)] = task
            except Exception as error:  # the executor is broken or shut down
                yield task, _failure(error)
        done = wait(running, timeout=1, return_when=FIRST_COMPLETED).done
        raise_lost_interrupt()
        if client is not None and client.status != "running":  # its futures may never finish
            raise ShadingError("the Dask scheduler was lost; run the batch again to finish it")
        for future in done:
            try:
                rendered = future.result()
            except Exception as error:
                rendered = _failure(error)
            yield running.pop(future), rendered


def _failure(error: Exception) -> Rendered:
    return Rendered(error=" ".join(str(error).split()) or type(error).__name__)
