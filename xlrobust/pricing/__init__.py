"""Premiums and risk measures from a severity model or from claims."""
