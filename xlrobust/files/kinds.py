"""Moved to reading.kinds."""

from xlrobust.reading.kinds import *  # noqa: F403
