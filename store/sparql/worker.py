"""The process in which queries run. It reads jobs from standard input, and ends when that does."""

import os
import pickle
import signal
import sys
import threading
import traceback
from queue import SimpleQueue

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.limits import MEBIBYTE
from fondsgraph.store.sparql.engine import Engine
from fondsgraph.store.sparql.jobs import Job

# Oxigraph recurses once for each operator of a long expression.
_STACK_BYTES = 128 * MEBIBYTE


def _reply(message: object) -> None:
    pickle.dump(message, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
    sys.stdout.buffer.flush()


def _work(jobs: SimpleQueue[Job]) -> None:
    try:
        engine = Engine()
        _reply(os.getpid())
        while True:
            try:
                _reply(engine.run(jobs.get()))
            except FondsgraphError as error:
                _reply(error)
    except BrokenPipeError:
        os._exit(0)
    except BaseException:  # a panic in Rust is no Exception
        traceback.print_exc()
        os._exit(1)


def main() -> None:
    """Queries run on a second thread, so that this one sees at once that the server has gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    jobs: SimpleQueue[Job] = SimpleQueue()
    threading.stack_size(_STACK_BYTES)
    threading.Thread(target=_work, args=(jobs,)).start()
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    except (EOFError, pickle.UnpicklingError):
        os._exit(0)


if __name__ == "__main__":
    main()
