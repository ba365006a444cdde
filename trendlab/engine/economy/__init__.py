"""Gaps, reference dates and a second series."""
