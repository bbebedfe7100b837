"""Moved to reading.account."""

from xlrobust.reading.account import *  # noqa: F403
