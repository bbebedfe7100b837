"""Moved to reading.options."""

from xlrobust.reading.options import *  # noqa: F403
