"""One series' study: its workspace, prepared data, filters, results and notes."""
