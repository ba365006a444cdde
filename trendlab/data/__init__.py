"""Files and examples in, exports out."""
