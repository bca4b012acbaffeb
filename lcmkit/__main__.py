import sys

from lcmkit._cli import main

sys.exit(main())
