"""How a study is worked out: its workspace, data, filters, judging and notes."""
