"""The errors and warnings of the package."""


class ShadingError(Exception):
    """Base of every error that this package raises."""


class ArgumentError(ShadingError, ValueError):
    """A bad argument or attribute value, or one past a stated limit."""


class NoSuchAttribute(ArgumentError, AttributeError):
    """Also an AttributeError, so that `hasattr` and `getattr` work."""


class FileError(ShadingError):
    """A file that cannot be read or written."""


class MissingFileError(FileError, FileNotFoundError):
    """A file that does not exist."""


class DeviceError(ShadingError):
    """No usable adapter or display, or a failure inside the driver."""


class ShaderError(ShadingError):
    """WGSL that does not compile. The message names the file and line."""


class LoadWarning(UserWarning):
    """A part of a model was left out or changed."""
