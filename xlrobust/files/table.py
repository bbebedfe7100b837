"""Moved to reading.table."""

from xlrobust.reading.table import *  # noqa: F403
