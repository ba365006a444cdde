"""Taking a newer release into a workspace, and what it changed."""
