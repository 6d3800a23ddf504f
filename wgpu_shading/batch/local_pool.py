"""Local worker processes. Unlike `ProcessPoolExecutor`'s, one that dies fails only its own task, and
none imports the caller's main module."""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from ..errors import ShadingError

# The second try tells a file that kills its worker from a worker that was killed from outside.
_TRIES = 2
# A terminal's Ctrl-C reaches the workers too, but it is for the pool to stop them.
_START = """import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.path[:] = sys.argv[1:]
from wgpu_shading.batch.local_pool import serve
serve()"""


class LocalPool(ThreadPoolExecutor):
    """Each thread looks after one process."""

    def __init__(self, workers: int) -> None:
        super().__init__(workers)
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._stopped = False

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future[Any]:
        return super().submit(self._call, function, arguments)

    def _call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        request, thread, status = pickle.dumps((function, arguments)), threading.get_ident(), 0
        for _ in range(_TRIES):
            if self._stopped:
                break
            if thread not in self._processes:
                command = [sys.executable, "-c", _START, *sys.path]
                self._processes[thread] = subprocess.Popen(
                    command, stdin=subprocess.PIPE, stdout=subprocess.PIPE
                )
            process = self._processes[thread]
            assert process.stdin and process.stdout
            try:
                pickle.dump(request, process.stdin)
                process.stdin.flush()
                result = pickle.load(process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                status = _reap(self._processes.pop(thread))
                continue
            if isinstance(result, Exception):
                raise result
            return result
        raise ShadingError(
            f"its worker died, {f'by signal {-status}' if status < 0 else f'with status {status}'}"
        )

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Workers hold nothing of value, so they are stopped at once."""
        self._stopped = True
        for process in list(self._processes.values()):
            process.kill()
        super().shutdown(wait=True, cancel_futures=True)
        for process in self._processes.values():
            _reap(process)


def _reap(process: subprocess.Popen[bytes]) -> int:
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(0.5)  # for its own exit status
    process.kill()
    with contextlib.suppress(OSError), process:
        pass
    return process.wait()


def serve() -> None:
    """A worker's life: answer calls until standard input closes."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a stray print must not get into the answers
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            request = pickle.load(sys.stdin.buffer)
            try:
                function, arguments = pickle.loads(request)
            except (AttributeError, ImportError) as error:
                result: Any = ShadingError(
                    f"a worker cannot import a class of the scene, so put it in a module: {error}"
                )
            else:
                result = function(*arguments)
            pickle.dump(result, answers)
            answers.flush()
