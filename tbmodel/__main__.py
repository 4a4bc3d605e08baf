import sys

from tbmodel.cli import main

sys.exit(main())
