"""A study of every series of a file."""
