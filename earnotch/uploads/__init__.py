"""Which files have come, what each replaces, and the archive with its journal."""
