"""What is read from weights alone."""
