"""A network namespace with only loopback in it. ordermatch listens on every interface, so it runs nowhere else."""

import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

_OUTER = "FIXVENUE_BENCH_OUTER_NAMESPACE"


def is_isolated() -> bool:
    """Is this a namespace that `isolate` made?"""
    if _OUTER not in os.environ or os.environ[_OUTER] == _namespace():
        return False
    return [name for _, name in socket.if_nameindex()] == ["lo"]


def isolate() -> str | None:
    """Start this program again inside a new namespace. Returns None once inside, or else the reason why not."""
    if is_isolated():
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
        return None
    if _OUTER in os.environ:
        return "the network namespace has more than loopback in it"
    if not (shutil.which("unshare") and shutil.which("ip")):
        return "a private network namespace needs Linux, with unshare (util-linux) and ip (iproute2)"
    unshare = ["unshare", "--net", *([] if os.geteuid() == 0 else ["--map-root-user"])]
    trial = subprocess.run(
        [*unshare, "sh", "-c", "ip link set lo up && ip -oneline link"], capture_output=True, text=True, check=False
    )
    if trial.returncode != 0:
        return f"no private network namespace: {trial.stderr.strip()}"
    if len(trial.stdout.splitlines()) != 1:
        return "a new network namespace here has more than loopback in it"
    return os.execvpe("unshare", [*unshare, sys.executable, *sys.argv], {**os.environ, _OUTER: _namespace()})


def _namespace() -> str:
    return str(Path("/proc/self/ns/net").readlink())
