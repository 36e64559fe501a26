"""Runs every benchmark, each in a process of its own. This takes about ten minutes."""

import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    failed = []
    for script in sorted(Path(__file__).parent.glob("bench_*.py")):
        print(f"== {script.name}", flush=True)
        failed += [script.name] * bool(subprocess.call([sys.executable, script]))
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)
