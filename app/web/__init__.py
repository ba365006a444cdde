"""The server, its routes and their replies."""
