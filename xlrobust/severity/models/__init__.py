"""The families of claim-size distributions."""
