"""A sheet as it was typed to valid records, with a receipt. Nothing is stored."""
