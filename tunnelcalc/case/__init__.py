"""A heading as frozen dataclasses, and the readers that fill them."""
