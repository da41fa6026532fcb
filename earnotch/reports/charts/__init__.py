"""Charts and maps in one style. Each is a `Drawing`, which a report takes as SVG and a calculator saves as a file."""
