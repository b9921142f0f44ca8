"""The calculation report."""

from tunnelcalc.output import figures as figures  # it quietens matplotlib before any module imports that
