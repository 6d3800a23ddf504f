"""Blurs an equirectangular image on the sphere, so that it has no seam and no pinch at the poles."""

import numpy as np

from ...scene.values import Array
from .environment import resized_image

_TEXELS_PER_DEVIATION = 4
_HEIGHTS = 64, 512
_REACH = 6  # in deviations: far enough for a sun to fade


def blurred_image(image: Array, degrees: float) -> Array:
    """Linear RGBA. Between two rows, the von Mises-Fisher kernel is a convolution, which FFTs apply."""
    height = int(np.clip(_TEXELS_PER_DEVIATION * 180 / degrees, *_HEIGHTS))
    deviation, width = np.radians(degrees), 2 * height
    spectra = np.fft.rfft(resized_image(image, (width, height)).astype(float), axis=1)
    polar, cos_apart = (
        (np.arange(height) + 0.5) * np.pi / height,
        np.cos(np.arange(width) * 2 * np.pi / width),
    )
    result = np.ones((height, width, 4), np.float32)
    for row, own in enumerate(polar):
        (near,) = np.nonzero(np.abs(polar - own) <= _REACH * deviation)
        sines, cosines = np.sin(polar[near, None]), np.cos(polar[near, None])
        kernel = sines * np.exp((np.cos(own) * cosines + np.sin(own) * sines * cos_apart - 1) / deviation**2)
        summed = np.einsum("rf,rfc->fc", np.fft.rfft(kernel / kernel.sum()).real, spectra[near])
        result[row, :, :3] = np.fft.irfft(summed, width, axis=0).clip(0)
    return result
