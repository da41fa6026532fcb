"""What a valid record is (Pandera) and what a plausible month is (Great Expectations)."""
