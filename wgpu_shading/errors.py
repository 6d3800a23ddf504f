"""The errors and warnings of the package."""


class ShadingError(Exception):
    """The base of every error that this package raises.

    Example:
        >>> try:
        ...     scene = ws.load("missing.glb")
        ... except ws.ShadingError as error:
        ...     print(error)
        missing.glb: no such file
    """


class ArgumentError(ShadingError, ValueError):
    """A bad argument or attribute value, or one past a stated limit.

    It is also a `ValueError`. An attribute is checked when it is assigned, and keeps its old value if the new
    one is refused.

    Example:
        >>> material = ws.PBRMaterial(roughness=0.5)
        >>> try:
        ...     material.roughness = -1
        ... except ws.ArgumentError:
        ...     print(material.roughness)
        0.5
    """


class NoSuchAttribute(ArgumentError, AttributeError):
    """Also an AttributeError, so that `hasattr` and `getattr` work."""


class FileError(ShadingError):
    """A file that cannot be read or written.

    The message names the file and the cause. If the file to read does not exist, the error is also a
    `FileNotFoundError`.

    Example:
        >>> try:
        ...     scene = ws.load("missing.glb")
        ... except ws.FileError as error:
        ...     print(isinstance(error, FileNotFoundError))
        True
    """


class MissingFileError(FileError, FileNotFoundError):
    """A file that does not exist."""


class DeviceError(ShadingError):
    """No usable adapter or display, or a failure inside the driver.

    Where something is missing, the message says what to install.

    Example:
        >>> try:
        ...     renderer = ws.Renderer()
        ... except ws.DeviceError as error:
        ...     print(f"no pictures on this machine: {error}")
    """


class ShaderError(ShadingError):
    """WGSL that does not compile. The message names the file and line.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("broken.wgsl").write_text("fn brdf(m: Material, g: Geometry) -> Mistake {}")
        >>> class Broken(ws.BRDFMaterial):
        ...     wgsl = Path("broken.wgsl").absolute()
        >>> try:
        ...     Broken().evaluate([(0, 0, 1)], [(0, 0, 1)])
        ... except ws.ShaderError as error:
        ...     print("broken.wgsl:1" in str(error))
        True
    """


class LoadWarning(UserWarning):
    """A part of a model was left out or changed.

    The rest of the model is still loaded. To refuse such models instead, turn the warning into an error.

    Example:
        >>> import warnings
        >>> with warnings.catch_warnings(action="error", category=ws.LoadWarning):
        ...     scene = ws.load("model.glb")
    """


class SaveWarning(UserWarning):
    """A part of a scene that glTF cannot hold was left out or converted. The message names it.

    The rest is still saved. If you turn the warning into an error, nothing is written.

    Example:
        >>> import warnings
        >>> with warnings.catch_warnings(action="error", category=ws.SaveWarning):
        ...     ws.load("model.glb").save("copy.glb")
    """
