"""Asks a Prefect server what its UI would. It does not import Prefect, which would read the developer's profile."""

import httpx

from tests.support.processes import PATIENCE, eventually

_FINAL = ("COMPLETED", "FAILED", "CRASHED", "CANCELLED")


class PrefectApi:
    def __init__(self, port, auth=None):
        self.address = f"http://127.0.0.1:{port}"
        # No connection is kept, so none can be closed by the server just as it is used.
        self._client = httpx.Client(
            base_url=f"{self.address}/api",
            auth=auth,
            timeout=PATIENCE,
            trust_env=False,
            limits=httpx.Limits(max_keepalive_connections=0),
        )

    def ask(self, method, path, body=None):
        def answer():
            response = self._client.request(method, path, json=body)
            return response.status_code != 503 and response  # Its SQLite file is busy.

        response = eventually(answer, path).raise_for_status()
        return response.json() if response.content else None

    def all(self, kind, **filters):
        found = []
        while page := self.ask("POST", f"/{kind}/filter", filters | {"offset": len(found), "limit": 200}):
            found += page
            if len(page) < 200:
                break
        return found

    def deployment(self, flow):
        (found,) = self.all("deployments", flows={"name": {"any_": [flow]}})
        return found

    def start(self, flow, slot=None, **parameters):
        """With a `slot`, the run is what the schedule would have made for that time."""
        run = {"parameters": parameters}
        if slot:
            state = {"type": "SCHEDULED", "state_details": {"scheduled_time": slot.isoformat()}}
            run |= {"tags": ["auto-scheduled"], "state": state}
        return self.ask("POST", f"/deployments/{self.deployment(flow)['id']}/create_flow_run", run)

    def set_state(self, run, kind, name=None):
        """As the UI's buttons to retry and to cancel do."""
        state = {"type": kind, "name": name or kind.title()}
        assert self.ask("POST", f"/flow_runs/{run['id']}/set_state", {"state": state})["status"] == "ACCEPT"

    def runs(self, flow, *states):
        """Newest first."""
        in_state = {"state": {"type": {"any_": states or _FINAL}}}
        return self.all("flow_runs", flows={"name": {"any_": [flow]}}, flow_runs=in_state, sort="START_TIME_DESC")

    def reread(self, run):
        return self.ask("GET", f"/flow_runs/{run['id']}")

    def ended(self, run):
        return eventually(
            lambda: (now := self.reread(run))["state_type"] in _FINAL and now, "the run's end", lambda: self.log(run)
        )

    def log(self, run):
        return "\n".join(line["message"] for line in self.all("logs", logs={"flow_run_id": {"any_": [run["id"]]}}))

    def tasks(self, run):
        """The state of each, by name."""
        tasks = self.all("task_runs", flow_runs={"id": {"any_": [run["id"]]}})
        return {task["name"]: task["state_type"] for task in tasks}

    def artifacts(self, run):
        """The data of each, by key or else by type."""
        artifacts = self.all("artifacts", artifacts={"flow_run_id": {"any_": [run["id"]]}})
        return {artifact["key"] or artifact["type"]: artifact["data"] for artifact in artifacts}
