"""Tools for studying BRDFs, which they evaluate with the renderer's own shaders."""
