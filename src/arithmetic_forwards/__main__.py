"""`python -m arithmetic_forwards` is the command `arithmetic-forwards`."""

from .cli import main

raise SystemExit(main())
