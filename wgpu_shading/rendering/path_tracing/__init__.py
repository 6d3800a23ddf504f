"""A wavefront path tracer (Laine et al. 2013), its film and its denoiser."""
