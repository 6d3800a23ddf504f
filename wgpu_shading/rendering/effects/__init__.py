"""What works on a frame's linear light, before exposure and tone mapping."""
