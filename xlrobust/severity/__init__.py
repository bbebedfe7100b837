"""Severity models and the methods that fit them to claims."""
