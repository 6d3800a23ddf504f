"""The passes of a frame, one per file."""
