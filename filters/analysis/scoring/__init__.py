"""Filters side by side: the scoreboard and the advice."""
