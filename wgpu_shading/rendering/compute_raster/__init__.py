"""A compute rasteriser for small triangles, which fills a visibility buffer (Burns and Hunt 2013)."""
