"""A table of sections, as CSV or xlsx: its sheets, headers and cells, down to the changes of each row."""
