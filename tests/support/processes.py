"""Runs the real command line and a real server."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager

COMMAND = [sys.executable, "-m", "fondsgraph"]


def run(*arguments, expect=0, cwd=None, env=None):
    """Run one command, and check its exit code and that it shows no traceback."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        env=os.environ | (env or {}),
        timeout=300,
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == expect, done.stdout + done.stderr
    return done


@contextmanager
def announcing(command, cwd=None, env=None):
    """Run a command until the block ends. Gives the process, with the `address` that it printed."""
    with subprocess.Popen(
        [*map(str, command)],
        stdout=subprocess.PIPE,
        encoding="utf-8",
        cwd=cwd,
        env=os.environ | (env or {}),
    ) as process:
        try:
            process.said = ""
            while not (found := re.search(r"Serving at (\S+)\n", process.said)):
                line = process.stdout.readline()
                assert line, f"it ended before it served:\n{process.said}"
                process.said += line
            process.address = found[1]
            yield process
        finally:
            process.terminate()


def serving(folder, *arguments, env=None):
    """A server for the store in a folder, on a free port of loopback."""
    return announcing([*COMMAND, "serve", "--store", folder, "--port", 0, *arguments], env=env)
