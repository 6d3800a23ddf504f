"""Shadow maps (Williams 1978): fitting them, and drawing them."""
