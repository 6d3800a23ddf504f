"""The passes that shade opaque surfaces, and what they share with transparent ones."""
