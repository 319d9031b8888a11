"""A process that imports the libraries once, and forks a copy of itself for each job of a local run.

Imports are most of a small job's time. Snakemake still starts every job, which hands its work and its output
streams over a private socket and waits for the exit status. A job that finds no such process, as on a cluster
or in a conda environment, does the work itself.
"""

import atexit
import gc
import os
import pickle
import select
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

_SOCKET, _PYTHON = "SCFSOL_WARM_SOCKET", "SCFSOL_WARM_PYTHON"
# The first jobs wait for these. The rest are imported while those jobs run.
_FIRST = ("scfsol.pipeline.ingesting", "scfsol.pipeline.fitting", "pandera.pandas", "pyarrow.parquet")
_LATER = (
    "scfsol.vle.tables",
    "scfsol.pipeline.gathering",
    "scfsol.report.figures.systems",
    "scfsol.report.figures.vle",
    "matplotlib.backends.backend_agg",
    "scfsol.pipeline.reporting",
)
# Snakemake sets these for each job, but the libraries read them when they are imported.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def start(also: Sequence[str] = ()) -> None:
    """Serve the jobs that this process starts from now on, until it ends. `also` names more imports."""
    # macOS's system libraries are not safe to use after a fork.
    if sys.platform != "linux" or _SOCKET in os.environ:
        return
    with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        folder = tempfile.mkdtemp(prefix="scfsol-")  # which only this user can enter
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        listener.bind(f"{folder}/socket")
        listener.listen(socket.SOMAXCONN)
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(listener.fileno()), *also],
            stdin=subprocess.PIPE,  # it ends when this closes, however the run ends
            pass_fds=[listener.fileno()],
            env=os.environ | _ONE_THREAD,
            start_new_session=True,  # Ctrl-C is for Snakemake, whose jobs take their copies with them
        )
        atexit.register(server.communicate)
        os.environ |= {_SOCKET: listener.getsockname(), _PYTHON: sys.prefix}


def call(work: Callable[[], int]) -> int:
    """The exit status that `work` returns, from a warm copy if there is one."""
    if os.environ.get(_PYTHON) == sys.prefix:
        with suppress(OSError), socket.socket(socket.AF_UNIX) as connection:
            connection.connect(os.environ[_SOCKET])
            socket.send_fds(connection, [b"."], [sys.stdout.fileno(), sys.stderr.fileno()])
            connection.sendall(pickle.dumps((work, os.getcwd(), dict(os.environ))))  # noqa: PTH109
            if connection.recv(1):  # the copy has taken the work
                if not (status := connection.recv(1)):
                    print("scfsol: the job was killed, perhaps for lack of memory.", file=sys.stderr)
                return status[0] if status else 1
    return work()


def _serve(listener: socket.socket, also: Sequence[str]) -> None:
    gc.disable()  # imports make no garbage, and a copy that collected their objects would duplicate them
    for name in _FIRST:
        import_module(name)
    import_module("scfsol.data.density").loaded_coolprop()
    later = [*also, *_LATER]
    while True:
        ready = select.select([sys.stdin, listener], [], [], 0 if later else None)[0]
        if sys.stdin in ready:
            break
        if not ready:
            import_module(later.pop(0))
            continue
        with listener.accept()[0] as connection:
            if os.fork() == 0:
                listener.close()
                _work_for(connection)
        with suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass


def _work_for(connection: socket.socket) -> NoReturn:
    def end_with_the_job() -> None:
        with suppress(OSError):
            connection.recv(1)
        os._exit(1)

    status = 1
    try:
        gc.freeze()
        gc.enable()
        for number, stream in enumerate(socket.recv_fds(connection, 1, 2)[1], start=1):
            os.dup2(stream, number)
        work, folder, environment = pickle.load(connection.makefile("rb"))
        os.chdir(folder)
        os.environ |= environment
        connection.sendall(b".")
        threading.Thread(target=end_with_the_job, daemon=True).start()
        status = work()
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
            connection.sendall(bytes([status]))
        os._exit(status)


if __name__ == "__main__":
    with socket.socket(fileno=int(sys.argv[1])) as inherited:
        _serve(inherited, sys.argv[2:])
    with suppress(ChildProcessError):
        while True:
            os.wait()
    os._exit(0)  # unloading the libraries would only keep Snakemake waiting
