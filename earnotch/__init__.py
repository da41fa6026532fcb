"""Roaming dog population estimates from the records of sterilisation programmes."""

__version__ = "0.3.0"
