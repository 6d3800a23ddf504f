"""Exact transparency, from per-pixel lists of fragments."""
