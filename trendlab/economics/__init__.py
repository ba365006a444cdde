"""Output gaps, phases and leads."""
