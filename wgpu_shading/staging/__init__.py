"""What the command, batches and the viewer share: options, staged scenes and output files."""
