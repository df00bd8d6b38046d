#!/usr/bin/env python3
"""Measures the time and peak memory of a dry run, an import, an export and a backup.

    cargo build --release && benches/import.py 100000 1000000

Each size gets a seeded file in the shape of a Stripe export, with a customer for each row, and a new SQLite database.
"""

import argparse
import csv
import json
import os
import random
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from datetime import date, timedelta
from pathlib import Path

PLANS = {"basic": ("month", "30.00"), "premium": ("month", "60.00"), "annual": ("year", "365.00")}
STATUSES = {"active": 80, "canceled": 10, "trialing": 4, "past_due": 4, "unpaid": 2}
HEADER = (
    "id,Customer ID,Customer Name,Customer Email,Plan,Quantity,Currency,Interval,Amount,Status,Start Date (UTC),"
    "Current Period Start (UTC),Current Period End (UTC),Trial End (UTC),Cancel At Period End,Ended At (UTC)"
)


def months_on(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return day.replace(year=year, month=month + 1)


def row(rng: random.Random, number: int, today: date) -> list[object]:
    plan = rng.choice(list(PLANS))
    interval, price = PLANS[plan]
    status = rng.choices(list(STATUSES), list(STATUSES.values()))[0]
    length = 12 if interval == "year" else 1
    began = today - timedelta(days=rng.randrange(1, 24))
    began = began.replace(day=min(began.day, 28))
    start, until = months_on(began, -length * rng.randrange(1, 30 // length + 2)), months_on(began, length)
    trial_end, ended = "", ""
    if status == "trialing":
        start, until = began, today + timedelta(days=rng.randrange(1, 14))
        trial_end = str(until)
    elif status == "canceled":
        began, until, ended = months_on(began, -length), began, str(began)
    token = f"{rng.getrandbits(56):014x}"
    who = [f"sub_{token}", f"cus_{token}", f"Customer {number} Ltd", f"billing{number}@example.com"]
    dates = [f"{day} 09:30" for day in (start, began, until)]
    return [*who, plan, 1, "eur", interval, price, status, *dates, trial_end, rng.random() < 0.03, ended]


def generate(path: Path, rows: int, today: date) -> None:
    rng = random.Random(rows)
    with path.open("w", newline="") as file:
        file.write(HEADER + "\r\n")
        csv.writer(file).writerows(row(rng, number, today) for number in range(rows))


def set_up(tenure: list[str]) -> date:
    """Makes a sandbox with the three offers, and gives its date."""
    subprocess.run(
        [*tenure, "user", "add", "bench@example.com", "--role", "admin", "--no-password"],
        check=True,
        capture_output=True,
    )
    key = subprocess.check_output([*tenure, "key", "add", "bench@example.com"], text=True).strip()
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def call(method: str, path: str, body: dict[str, object]) -> None:
        headers = {"Authorization": f"Bearer {key}", "Content-Type": "application/json"}
        opener.open(
            urllib.request.Request(f"http://{address}/api/v1{path}", json.dumps(body).encode(), headers, method=method)
        )

    today = date(2027, 3, 15)
    with subprocess.Popen([*tenure, "serve", "--sandbox", "--listen", address], stderr=subprocess.DEVNULL) as server:
        try:
            for _ in range(300):
                try:
                    opener.open(f"http://{address}/healthz")
                    break
                except urllib.error.URLError:
                    time.sleep(0.1)
            call("POST", "/sandbox/clock", {"today": str(today)})
            for code, (interval, price) in PLANS.items():
                call("PUT", f"/products/{code}", {"name": code})
                prices = [{"product": code, "unit_price": price}]
                call(
                    "PUT", f"/offers/{code}", {"name": code, "currency": "EUR", "interval": interval, "prices": prices}
                )
        finally:
            server.terminate()
    return today


def measure(name: str, rows: int, command: list[str], out: Path) -> None:
    started = time.monotonic()
    with out.open("wb") as stdout, tempfile.TemporaryFile("w+") as stderr:
        process = subprocess.Popen(command, stdout=stdout, stderr=stderr)
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            stderr.seek(0)
            sys.exit(f"{name} failed: {stderr.read()}")
    seconds, cpu = time.monotonic() - started, usage.ru_utime + usage.ru_stime
    megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    print(f"{rows:>9,} rows  {name:<8} {seconds:7.1f} s  {cpu:7.1f} s of CPU  {megabytes:5.0f} MB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sizes", nargs="+", type=int, metavar="ROWS")
    parser.add_argument("--tenure", default="target/release/tenure", help="the binary")
    parser.add_argument("--import-only", action="store_true", help="measure nothing else")
    options = parser.parse_args()
    for rows in options.sizes:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            tenure, book = [options.tenure, "--database", str(folder / "tenure.db")], folder / "book.csv"
            generate(book, rows, set_up(tenure))
            steps = {
                "dry run": ["import", str(book), "--dry-run"],
                "import": ["import", str(book)],
                "verify": ["verify"],
                "export": ["export"],
                "backup": ["backup", str(folder / "backup.db")],
            }
            for step in ["import"] if options.import_only else steps:
                measure(step, rows, [*tenure, *steps[step]], folder / f"{step}.out")
            with (folder / "import.out").open("rb") as told:
                told.seek(max(0, told.seek(0, os.SEEK_END) - 1000))
                if f"Rows: {rows} created".encode() not in told.read():
                    sys.exit("not every row was created")


if __name__ == "__main__":
    main()
