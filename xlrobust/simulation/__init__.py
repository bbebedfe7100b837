"""The simulation study: how estimators behave in samples of a given size."""
