"""Bounding volume hierarchies (BVHs) over the geometry pool, and tracing rays through them."""
