"""A sandbox for the checks to act on, served by TENURE_BIN from a database of its own."""

import json
import os
import socket
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def wait_for(what: str, is_ready: Callable[[], object]) -> None:
    deadline = time.monotonic() + 60
    while not is_ready():
        if time.monotonic() > deadline:
            raise SystemExit(f"gave up waiting for {what}")
        time.sleep(0.1)


class Api:
    def __init__(self, port: int, key: str, folder: Path) -> None:
        self.url, self.key = f"http://127.0.0.1:{port}", key
        self.database, self.log = folder / "tenure.db", folder / "log"
        self.base = f"{self.url}/api/v1"
        self.headers = {"authorization": f"Bearer {key}", "content-type": "application/json"}
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def call(self, method: str, path: str, body: dict[str, Any] | None = None) -> Any:
        data = None if body is None else json.dumps(body).encode()
        with self.opener.open(urllib.request.Request(self.base + path, data, self.headers, method=method)) as answer:
            return json.loads(answer.read() or "null")

    def is_up(self) -> bool:
        try:
            return bool(self.call("GET", "/products"))
        except OSError:
            return False

    def subscribe(self) -> Any:
        fields = {"customer": "acme", "offer": "basic", "payment_method": {"kind": "invoice"}, "activate": True}
        return self.call("POST", "/subscriptions", fields)


@contextmanager
def served(*flags: str, **variables: str) -> Iterator[Api]:
    """An empty installation, with an admin's key. None of the caller's own settings reach it."""
    with tempfile.TemporaryDirectory() as folder:
        binary, port = os.environ["TENURE_BIN"], free_port()
        env = {"DATABASE_URL": f"{folder}/tenure.db", **variables}
        add_admin = [binary, "user", "add", "admin@example.com", "--role", "admin", "--no-password"]
        subprocess.run(add_admin, env=env, check=True, capture_output=True)
        key = subprocess.check_output([binary, "key", "add", "admin@example.com"], env=env, text=True).strip()
        serve = [binary, "serve", "--listen", f"127.0.0.1:{port}", *flags]
        with open(f"{folder}/log", "w+") as log, subprocess.Popen(serve, env=env, stdout=log, stderr=log) as server:
            try:
                api = Api(port, key, Path(folder))
                wait_for("the server", api.is_up)
                yield api
            except BaseException:
                log.seek(0)
                print(log.read()[-3000:])
                raise
            finally:
                server.kill()


@contextmanager
def sandbox(*flags: str, customer: str = "Acme") -> Iterator[Api]:
    """It has a company, the offer `basic` at 30 euros a month, and the customer `acme`."""
    with served("--sandbox", *flags) as api:
        api.call("PUT", "/settings/company", {"name": "Nordlicht GmbH", "bank_details": "IBAN DE02 1203"})
        api.call("PUT", "/products/basic", {"name": "Basic plan"})
        offer = {"name": "Basic", "currency": "EUR", "interval": "month"}
        api.call("PUT", "/offers/basic", offer | {"prices": [{"product": "basic", "unit_price": "30.00"}]})
        api.call("PUT", "/customers/acme", {"name": customer, "email": "ap@acme.test"})
        yield api
