"""Text to dates, numbers, places and categories."""
