"""One file a view: its charts, by name, from a study's workings."""
