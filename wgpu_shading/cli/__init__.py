"""The `wgpu-shading` command."""

import gc
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from ..errors import ShadingError
from ..staging.quiet import quiet_decoders
from .arguments import build_parser


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"wgpu-shading: warning: {message}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    with warnings.catch_warnings(), quiet_decoders():
        warnings.showwarning = _show_warning
        try:
            return arguments.run(arguments) or 0
        except ShadingError as error:
            print(f"wgpu-shading: error: {error}", file=sys.stderr)
        except MemoryError:
            print("wgpu-shading: error: out of memory", file=sys.stderr)
        except BrokenPipeError:  # the reader, such as `head`, has had enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except KeyboardInterrupt:
            return 130
    return 1


def program() -> int:
    """`main`, for a process that does nothing else."""
    # Decoders give up the lock for every block, and would wait 5 ms for it while the device is being opened.
    sys.setswitchinterval(2e-4)
    status = main()
    gc.freeze()  # or the interpreter spends a tenth of a second on collections as it exits
    return status
