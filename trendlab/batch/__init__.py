"""The scoreboard for every series of a file, for `trendlab batch` and the Many series view."""
