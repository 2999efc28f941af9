"""How quickly the web app answers for a company that has been planned, and whether it holds up during a plan."""

import itertools
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import httpx
import numpy as np

from benchmarks.large_company import AS_OF
from benchmarks.studies_setup import environment
from benchmarks.table import Line, duration

_TRIES, _USERS, _LINES = 20, 20, 1000
_API = "/api/v1"


def lines(folder: Path, database: str, **variables: str) -> Iterator[Line]:
    with _app(folder, **variables) as client:
        waiting = client.get(f"{_API}/recommendations?limit={_LINES + 2000}").json()["items"]
        _approve(client, [waiting.pop()])
        seconds = _approve(client, [waiting.pop() for _ in range(_LINES)])
        yield Line(f"App: approving {_LINES:,} lines, {database}", duration(seconds), "")

        addresses, times = _addresses(waiting[0]), {}
        for _ in range(_TRIES):
            _approve(client, [waiting.pop()])  # So that nothing is answered from memory.
            for address in addresses:
                times.setdefault(address, []).append(_timed(client.get, address))
        slow = {address: float(np.percentile(own, 95)) for address, own in times.items()}
        for address in sorted(slow, key=slow.get, reverse=True)[:8]:
            print(f"  {duration(slow[address])} {address}", file=sys.stderr)
        worst, work = max(slow.values()), f"App: the slowest of {len(slow)} pages and lists, {database}"
        usual = f"the median one {duration(float(np.median(list(slow.values()))))}"
        yield Line(work, f"{duration(worst)} at the 95th percentile", usual)
        yield _during_a_plan(client, addresses, waiting, database)


def _addresses(line: dict) -> list[str]:
    supplier, item = httpx.QueryParams(supplier=line["supplier"]), line["recommendation_id"] % 10**8
    pages = ["/", "/orders", f"/orders?{supplier}", f"/orders?{supplier}&add=true", "/orders?sort=value&page=20"]
    pages += ["/items", "/items?sort=sku&page=100", f"/items?q={line['sku']}", "/items?q=P00", f"/items/{item}"]
    pages += ["/transfers", "/order-book", "/outlook", "/outlook/backtest", "/data", "/runs", "/activity"]
    lists = ["recommendations", f"recommendations?{supplier}", f"recommendations?after={line['recommendation_id']}"]
    lists += ["recommendations?status=fine", "lines", "transfers", "decisions", "open-orders", "approved-orders"]
    return pages + [f"{_API}/{name}" for name in (*lists, "matches", "runs", "overview", f"items/{item}")]


def _during_a_plan(client: httpx.Client, addresses: list[str], waiting: list[dict], database: str) -> Line:
    """Each user opens a page every second, and approves a line at every fifth."""
    ended = threading.Event()

    def work(user: int) -> list[int]:
        statuses = []
        for turn in itertools.count(user):
            if ended.wait(1):
                break
            answer = client.get(addresses[turn % len(addresses)])
            # The plan's end makes a page's key, or a line, one of a replaced run. Refusing those is right.
            statuses.append(200 if answer.status_code == 409 and "after=" in str(answer.url) else answer.status_code)
            if turn % 5 == 0 and waiting:
                answer = client.post(f"{_API}/decisions", json=_approvals([waiting.pop()]))
                statuses.append(200 if answer.status_code == 409 else answer.status_code)
        return statuses

    with ThreadPoolExecutor(_USERS) as pool:
        client.post(f"{_API}/jobs/plan", json={"as_of": str(AS_OF)}).raise_for_status()
        start, users = time.perf_counter(), [pool.submit(work, user) for user in range(_USERS)]
        try:
            while (job := client.get(f"{_API}/jobs/plan").json())["status"] == "running":
                time.sleep(0.5)
        finally:
            ended.set()
    statuses = [status for user in users for status in user.result()]
    errors = sum(status != 200 for status in statuses) + (job["status"] != "complete")
    found = f"{errors} errors in {len(statuses):,} requests"
    plan = f"the plan took {duration(time.perf_counter() - start)}"
    return Line(f"App: {_USERS} users during a plan, {database}", found, plan)


def _approvals(found: list[dict]) -> dict:
    return {"decisions": [{"recommendation_id": one["recommendation_id"], "decision": "approve"} for one in found]}


def _approve(client: httpx.Client, found: list[dict]) -> float:
    return _timed(client.post, f"{_API}/decisions", json=_approvals(found))


def _timed(request, address: str, **options) -> float:
    start = time.perf_counter()
    request(address, **options).raise_for_status()
    return time.perf_counter() - start


@contextmanager
def _app(folder: Path, **variables: str) -> Iterator[httpx.Client]:
    command = [sys.executable, "-m", "replen", "app", "--port", "0"]
    with subprocess.Popen(command, cwd=folder, env=environment(**variables), stdout=subprocess.PIPE, text=True) as app:
        try:
            with httpx.Client(base_url=app.stdout.readline().split()[-1], trust_env=False, timeout=120) as client:
                yield client
        finally:
            app.terminate()
