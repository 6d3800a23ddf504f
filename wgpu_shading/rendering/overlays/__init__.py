"""What is drawn over the finished picture: outlines and text."""
