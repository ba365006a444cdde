"""Turning points: their dates, their histories and their delays."""
