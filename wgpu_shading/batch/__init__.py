"""Rendering many models, or many views, on several processes or machines."""

from .runner import BatchResult, render_batch

__all__ = ["BatchResult", "render_batch"]
