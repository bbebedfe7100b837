"""``python -m xlrobust``, for machines where the ``xlrobust`` command is not on the path."""

from xlrobust.cli import main

raise SystemExit(main())
