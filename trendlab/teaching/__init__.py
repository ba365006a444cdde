"""Exercises, their goals, and filters of one's own."""
