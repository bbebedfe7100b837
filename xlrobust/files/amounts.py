"""Moved to reading.amounts."""

from xlrobust.reading.amounts import *  # noqa: F403
