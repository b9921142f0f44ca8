"""Work that calls the solvers repeatedly: batches, checks, safety factors and design."""
