"""Starts `make comp-min` in an unpacked image as Docker would, and requires Ctrl-C to stop it. Needs root."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

dockerfile = (Path(__file__).parents[1] / "Dockerfile").read_text()
entrypoint = json.loads(re.findall(r"^ENTRYPOINT (.*)", dockerfile, re.MULTILINE)[0])
root = Path(sys.argv[1])
devices = (
    'mount --rbind /dev "$0/dev"; exec unshare --pid --fork --kill-child --mount-proc --root "$0" --wd /harepro "$@"'
)
# A shell's background job ignores Ctrl-C, and would hand that on.
signal.signal(signal.SIGINT, signal.default_int_handler)
run = subprocess.Popen(
    ["unshare", "--mount", "--net", "sh", "-ec", devices, root, *entrypoint, "make", "comp-min"],
    env={"PATH": "/usr/sbin:/usr/bin"},
)
time.sleep(15)
if run.poll() is not None:
    sys.exit("The run ended before it could be interrupted.")
(first,) = Path(f"/proc/{run.pid}/task/{run.pid}/children").read_text().split()
os.kill(int(first), signal.SIGINT)
try:
    print(f"Ctrl-C ended the run, with status {run.wait(timeout=10)}.")
except subprocess.TimeoutExpired:
    run.kill()
    sys.exit("Ctrl-C did not stop the run.")
