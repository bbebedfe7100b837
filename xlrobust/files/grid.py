"""Moved to reading.grid."""

from xlrobust.reading.grid import *  # noqa: F403
