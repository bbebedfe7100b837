"""Moved to reading.words."""

# ruff: noqa: F403
from xlrobust.reading.words import *
from xlrobust.reading.words.amounts import *
from xlrobust.reading.words.development import *
from xlrobust.reading.words.summaries import *
