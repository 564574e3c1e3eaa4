"""A real SIR Lab server on loopback, for tests and benchmarks."""

import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[2]
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@dataclass
class Server:
    url: str
    process: subprocess.Popen
    log: Path

    @contextmanager
    def frozen(self):
        """All that is sent meanwhile reaches it at once afterwards, as when it is very busy."""
        process = psutil.Process(self.process.pid)
        process.suspend()
        try:
            yield
        finally:
            process.resume()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(url, process, seconds=90):
    deadline = time.monotonic() + seconds
    while process.poll() is None and time.monotonic() < deadline:
        try:
            DIRECT.open(url, timeout=5).close()
        except OSError:
            time.sleep(0.02)
        else:
            return True
    return False


@contextmanager
def serving(command=None, *, mirror=None, cwd=ROOT, port=None, base="", **settings):
    """Run `sirlab serve`, or a command whose last word is to be the port. Offline unless given a mirror."""
    port = port or free_port()
    with tempfile.TemporaryDirectory() as folder:
        env = {name: value for name, value in os.environ.items() if not name.startswith("SIRLAB_")}
        env |= {"SIRLAB_MIRROR": str(mirror)} if mirror else {"SIRLAB_OFFLINE": "1"}
        env |= {"SIRLAB_CACHE": f"{folder}/cache", "STREAMLIT_SERVER_HEADLESS": "true", **settings}
        words = [*map(str, command or [sys.executable, "-m", "sir_ui", "serve", "--port"]), str(port)]
        log = Path(folder, "server.log")
        with log.open("w") as output:
            process = subprocess.Popen(words, cwd=cwd, env=env, stdout=output, stderr=subprocess.STDOUT)
        try:
            url = f"http://127.0.0.1:{port}{base}"
            if not wait_for(f"{url}/_stcore/health", process):
                raise RuntimeError(f"The server did not start:\n{log.read_text()}")
            yield Server(url, process, log)
        finally:
            process.kill()
            process.wait()
