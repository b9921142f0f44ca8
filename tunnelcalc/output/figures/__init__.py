"""Figures. Importing this package alone does not import matplotlib."""

import logging

# With no home folder, matplotlib says at length that it uses a temporary one.
logging.getLogger("matplotlib").setLevel(logging.ERROR)
