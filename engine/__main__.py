import sys

from strictum.cli.main import main

sys.exit(main())
