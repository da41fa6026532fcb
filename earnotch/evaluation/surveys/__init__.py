"""Estimates from surveys that need no ear notches. The calculators share the steps from records to estimators."""
