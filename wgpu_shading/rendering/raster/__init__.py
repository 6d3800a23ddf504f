"""Drawing batches with the hardware rasteriser."""
