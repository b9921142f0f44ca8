"""A bracket in plane strain on a heading that a test has changed."""

import math

from tunnelcalc.searches.narrowing import narrow
from tunnelcalc.searches.plane import PlaneBracket


def narrowed(heading, options, for_span=False):
    bracket = PlaneBracket(heading, for_span=for_span, options=options)
    for is_flow in (False, True):
        bracket.begin(is_flow, options)
    narrow(bracket, options, math.inf)
    return bracket
