"""Serve the pages on this computer alone, until Ctrl+C."""

import asyncio
import os
import secrets
import tempfile
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from tornado import httpserver, netutil, web

from analysis.app import guard, pages
from analysis.app.jobs import Queue
from analysis.app.store import Store
from analysis.errors import InputError


def serve(folder: Path, port: int, browser: bool) -> None:
    store, queue, token = Store(folder), Queue(), secrets.token_urlsafe(24)
    try:
        sockets = netutil.bind_sockets(port, "127.0.0.1")
    except OSError as error:
        raise InputError(f"Port {port} cannot be used ({error.strerror}). Leave out --port.") from None
    port = sockets[0].getsockname()[1]
    address = f"http://127.0.0.1:{port}/?token={token}"

    async def listen() -> None:
        # Tornado's own log would write the token to the terminal with each refusal.
        application = web.Application(
            pages.routes(store), store=store, queue=queue, token=token, port=port, log_function=lambda _: None
        )
        httpserver.HTTPServer(application, max_body_size=guard.MAX_UPLOAD_MB * 10**6).add_sockets(sockets)
        print(f"troutbook is at {address}\nIt keeps runs in {store.folder}", flush=True)
        print("Leave this window open while you work, and press Ctrl+C to stop.", flush=True)
        while True:  # On Windows, Ctrl+C cannot interrupt a wait that has no time limit.
            await asyncio.sleep(0.3)

    # Other users can read a command line, so the browser is given a private file that holds the address.
    # Some Linux browsers may not open files in /tmp, and on Windows only that folder is private.
    handle, name = tempfile.mkstemp(".html", "open-", None if os.name == "nt" else store.folder)
    try:
        with os.fdopen(handle, "w", encoding="utf-8") as page:
            page.write(
                f'<meta http-equiv="refresh" content="0;url={address}"><a href="{address}">troutbook</a>'
            )
        if browser:
            threading.Thread(target=webbrowser.open, args=[Path(name).as_uri()], daemon=True).start()
        with suppress(KeyboardInterrupt):
            asyncio.run(listen())
    finally:
        queue.close()
        Path(name).unlink(missing_ok=True)
