"""What the user describes: plain, picklable data. Nothing here imports wgpu."""
