"""Revisions: their size, their sources, and the ranges that they imply."""
