"""Sets up the tools if need be, and runs lint, types, import rules and tests. Further arguments go to pytest."""

import subprocess
import sys

from bootstrap import PROGRAMS, ROOT, set_up

CHECKS = (
    ("ruff", "check"),
    ("ruff", "format", "--check"),
    ("mypy",),
    ("lint-imports",),
    ("pytest", "-q", "-n", "2", *sys.argv[1:]),
)

if __name__ == "__main__":
    set_up("[dev]")
    failed = []
    for program, *arguments in CHECKS:
        print(f"== {program} {' '.join(arguments)}", flush=True)
        if subprocess.call([str(PROGRAMS / program), *arguments], cwd=ROOT):
            failed.append(program)
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)
