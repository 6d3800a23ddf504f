"""The `wgpu-shading` command. This file imports nothing slow, so that Ctrl-C is handled from the start."""

import gc
import signal
import sys
from collections.abc import Sequence

from ..interrupts import interrupt, keeping_interrupts, raise_lost_interrupt

# With Python's 700, searching what the imports make for garbage takes a tenth of a second.
_ALLOCATIONS_PER_COLLECTION = 50_000


def main(argv: Sequence[str] | None = None) -> int:
    try:
        with keeping_interrupts():
            from .arguments import build_parser
            from .console import printable_output, reported

            raise_lost_interrupt()
            with printable_output():
                arguments = build_parser().parse_args(argv)
                return reported(lambda: arguments.run(arguments))
    except KeyboardInterrupt:
        return 130


def program() -> int:
    """`main`, for a process that does nothing else."""
    # A background job inherits the signal as ignored.
    if interruptible := signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
    # Decoders give up the lock for every block, and would wait 5 ms for it while the device is being opened.
    sys.setswitchinterval(2e-4)
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    status = main()
    if interruptible:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # nothing is left to clean up
    gc.freeze()  # or the interpreter spends a tenth of a second on collections as it exits
    return status
