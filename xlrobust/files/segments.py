"""Moved to reading.segments."""

from xlrobust.reading.segments import *  # noqa: F403
