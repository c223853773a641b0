import sys

from vocledger.cli import main

sys.exit(main())
