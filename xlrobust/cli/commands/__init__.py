"""One module for each command. Its ``add_parser(subparsers)`` sets ``run``, which takes the parsed options."""

import argparse
from typing import TypeAlias

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
