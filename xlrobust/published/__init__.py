"""The published data and printed results that the demo, the templates and the tests rebuild."""
