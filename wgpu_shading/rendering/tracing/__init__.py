"""Path tracing, with the same geometry, materials and lights as the rasteriser."""
