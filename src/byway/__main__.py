"""`python -m byway` is the `byway` command."""

import sys

from byway._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
