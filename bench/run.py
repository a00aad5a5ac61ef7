"""Every benchmark, or those named, as one table.

    python bench/run.py [NAME ...]

Each is a module here with `measure()`, and runs in a process of its own.
"""

import json
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
CHILD = "import json, sys; print(json.dumps(__import__(sys.argv[1]).measure()))"


def main(names):
    known = [
        file.stem for file in sorted(HERE.glob("*.py")) if "\ndef measure(" in file.read_text()
    ]
    if unknown := set(names) - set(known):
        sys.exit(f"no benchmark is named {unknown.pop()}. There are: {', '.join(known)}")
    print(
        "| Benchmark | What | seahold | Peer or target | Ratio or verdict |\n|---|---|---|---|---|"
    )
    failed = []
    for name in names or known:
        command = [sys.executable, "-c", CHILD, name]
        done = subprocess.run(command, cwd=HERE, stdout=subprocess.PIPE, text=True)
        if done.returncode:
            failed.append(name)
            continue
        for index, row in enumerate(json.loads(done.stdout.splitlines()[-1])):
            print("|", " | ".join(["" if index else f"`{name}`", *row]), "|", flush=True)
    if failed:
        sys.exit(f"these failed: {', '.join(failed)}")


if __name__ == "__main__":
    main(sys.argv[1:])
