"""Each setting, declared once. Nothing here loads the numerics, so `trendlab --help` is quick."""
