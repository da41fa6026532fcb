"""Bytes to tables of text: files, and the services that hold them."""
