"""From the warehouse, through the estimators, to the tables of results for each city."""
