"""A tidy table to valid records, with a reason for every row that is not one."""
