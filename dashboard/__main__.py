"""`python -m dashboard` is the `brushline` command."""

import sys

from dashboard.cli import main

sys.exit(main())
