"""What trial.ts has, for the engines in Python."""

import json
import re
import shutil
import sys
import time

trial = json.loads(sys.argv[1])


def peak_bytes(process):
    with open(f"/proc/{process}/status") as status:
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status.read())[1])


def serve(run, processes=("self",)):
    seconds = []
    for _ in range(trial["runs"]):
        shutil.rmtree(trial["output"], ignore_errors=True)
        started = time.monotonic()
        run()
        seconds.append(time.monotonic() - started)
    print(json.dumps({"seconds": seconds, "peakBytes": sum(map(peak_bytes, processes))}))
