"""Rasterises small triangles in compute, on adapters whose own rasteriser is slow at them."""
