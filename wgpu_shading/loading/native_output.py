"""What becomes of the lines that native decoders print about damaged files.

They go where they are written, because standard error belongs to the whole process. Only a program that
owns its process, such as the command, may put something else here.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

around_native_code: Callable[[], AbstractContextManager[object]] = nullcontext
