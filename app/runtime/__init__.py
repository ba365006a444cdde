"""What a running server keeps: its cache, its background jobs and the files that browsers sent."""
