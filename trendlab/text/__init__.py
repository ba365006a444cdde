"""Numbers as words, and text made safe."""
