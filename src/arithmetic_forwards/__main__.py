"""Run the command `arithmetic-forwards` as `python -m arithmetic_forwards`."""

import sys

from .cli import main

# Block an optional parser of web addresses, which no notebook needs. Where JupyterLab is installed,
# papermill would import it through jsonschema, and that takes longer than the rest of the start-up.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]

sys.exit(main())
