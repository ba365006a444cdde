"""PowerPoint slides, whose charts, tables and words can all be edited there."""

from trendlab.export.slides.pages import slide, slide_pack

__all__ = ["slide", "slide_pack"]
