"""The shadow techniques."""
