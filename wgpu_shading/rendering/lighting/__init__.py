"""Lights on the GPU."""
