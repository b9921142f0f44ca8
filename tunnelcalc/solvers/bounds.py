from tunnelcalc.solvers.clay import METHOD
