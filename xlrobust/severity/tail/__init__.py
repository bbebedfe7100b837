"""The spliced model: the claims themselves up to a threshold, and a generalized Pareto above it."""
