"""`send` under SIGKILL at each moment, with a reply lost after the commit, and twice at once."""

import itertools
import signal
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress

import pytest

from replen.db.database import close_databases
from tests.support.erps import APPROVED, TableErp, WebhookErp, outbox, states, with_approvals

pytestmark = pytest.mark.servers


@pytest.fixture
def erp(request, tmp_path):
    if request.param == "webhook":
        with WebhookErp() as listening:
            yield listening
    else:
        is_file = request.param == "sqlite table"
        yield TableErp(
            f"sqlite:///{tmp_path}/erp.db" if is_file else request.getfixturevalue("postgres").new_database()
        )


@pytest.mark.parametrize(
    ("database", "erp"),
    [("postgresql", "webhook"), ("sqlite", "sqlite table"), ("sqlite", "postgresql table")],
    indirect=["erp"],
)
def test_a_send_that_is_killed_at_any_moment_is_finished_by_the_next(forks, new_company, database, erp):
    company, seen = with_approvals(new_company(database), erp), set()
    for moment in itertools.count():
        close_databases()
        status = forks.run(company, "send", "--supplier", "ACME", die_at=moment).status
        seen.add((states(company).get("ACME"), len(company.orders("--approved", "--supplier", "ACME"))))
        company.run("send", "--supplier", "ACME")
        assert erp.lines() == APPROVED[:2] and states(company) == {"ACME": "sent"}
        if status != -signal.SIGKILL:
            break
        erp.forget()
        company.sql("update replen_purchase_orders set sent_at = null, outbox_id = null")
        for table in ("orders", "attempts"):
            company.sql(f"delete from replen_outbox_{table}")
    assert status == 0 and seen == {(None, 2), ("unconfirmed", 0), ("sent", 0)}


@pytest.mark.parametrize("erp", ["webhook"], indirect=True)
def test_commands_that_send_at_once_hand_out_each_line_once(forks, company, erp):
    with_approvals(company, erp)
    by_file = ["orders", "--approved", "--mark-sent", "--format", "csv", "--supplier", "COG"]
    answers = forks.together(company, [["send"], ["send"], by_file, ["send"]])
    assert [answer.status for answer in answers] == [0] * 4
    assert len(erp.requests) + ("COG" in answers[2].out) == 3 and erp.lines()[:3] == APPROVED[:3]


@contextmanager
def losing_the_answer_to_a_commit(port):
    """Passes PostgreSQL's traffic on, and hangs up when it first confirms a commit. Yields its own port."""
    lost = threading.Event()

    def carry(source, sink, is_answer):
        with suppress(OSError):
            while data := source.recv(65536):
                if is_answer and b"COMMIT\0" in data and not lost.is_set():
                    lost.set()
                    break
                sink.sendall(data)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", port)) as server:
                threading.Thread(target=carry, args=(self.request, server, False), daemon=True).start()
                carry(server, self.request, True)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as relay:
        threading.Thread(target=relay.serve_forever, args=[0.02], daemon=True).start()
        yield relay.server_address[1]
        relay.shutdown()


def test_a_table_whose_commit_went_unanswered_gets_no_second_order(sqlite_company, postgres):
    erp = TableErp(postgres.new_database())
    with losing_the_answer_to_a_commit(postgres.port) as port:
        company = with_approvals(sqlite_company, TableErp(erp.url.replace(str(postgres.port), str(port))))
        company.run("send", status=1)
        assert states(company)["ACME"] == "unconfirmed" and erp.lines() == APPROVED
        company.run("send")
    assert erp.lines() == APPROVED and [one["attempts"] for one in outbox(company)] == [2, 1, 1]
