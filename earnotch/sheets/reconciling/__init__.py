"""Setting what was read against the file's own totals, and its tables against one another."""
