"""What every other folder shares: months, names, digests and word of progress."""
