"""A sheet as it was typed to a tidy table whose columns are a kind's fields."""
