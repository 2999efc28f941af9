"""A Prefect server on loopback, run as a script: it prints its port, and ends when its standard input does.

So it ends with the command that started it, even if that is killed.
"""

import gc
import os
import socket
import sys
import threading
import time

_SECONDS_TO_STOP = 10


def main(port: int, is_temporary: bool) -> None:
    # Callers can connect from now on, and are answered once the server is ready.
    listener = socket.create_server(("127.0.0.1", port))
    print(listener.getsockname()[1], flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    # On Windows, loading a library hangs while another thread waits on standard input itself.
    parent = os.dup(sys.stdin.fileno())
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())

    gc.disable()  # Starting makes many objects and no garbage.
    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=is_temporary)
    server = uvicorn.Server(uvicorn.Config(app, log_level="warning", lifespan="on", timeout_graceful_shutdown=3))
    gc.freeze()
    gc.enable()

    def stop_with_parent() -> None:
        os.read(parent, 1)
        server.should_exit = True
        time.sleep(_SECONDS_TO_STOP)
        os._exit(1)

    threading.Thread(target=stop_with_parent, daemon=True).start()
    server.run([listener])
    os._exit(0)  # The database is closed, and unloading Prefect would take another second.


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2] == "temporary")
