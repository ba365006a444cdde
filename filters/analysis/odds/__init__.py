"""The odds, from likely futures, and their record."""
