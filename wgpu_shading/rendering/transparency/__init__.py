"""Order-independent transparency (OIT) from per-pixel linked lists (Yang et al. 2010)."""
