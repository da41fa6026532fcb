"""Vector charts and maps in one style. Each function returns SVG text."""
