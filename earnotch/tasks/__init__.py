"""Prefect tasks: one step each, a thin call into the folders below."""
