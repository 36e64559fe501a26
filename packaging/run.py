"""Sets Mintrop up if need be, and runs it with the arguments given: python packaging/run.py demo"""

import subprocess
import sys

from bootstrap import PYTHON, set_up

if __name__ == "__main__":
    set_up()
    sys.exit(subprocess.call([str(PYTHON), "-m", "mintrop", *sys.argv[1:]]))
