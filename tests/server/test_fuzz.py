"""Generated input at the socket and the API. Whatever comes, the answer is a clear refusal and never a crash."""

import json
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from websockets.exceptions import ConnectionClosed, InvalidStatus

from accounts import tokens
from accounts.models import ApiToken
from games.play import occupants
from tests.rules.test_contract import noise
from tests.support.matches import BOT, auction, conclave, negotiation
from tests.support.sockets import move, open_table, read_until

pytestmark = pytest.mark.both_databases

FIELDS = ["say-all", "say-1", "say-0", "bid-0", "bid-1", "vote", "action", "give-Ore", "get-Wood", "accept-first"]
anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | noise,
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["type", "turn", "fields", "x"]), inner)
    ),
    max_leaves=6,
)
fields = st.dictionaries(st.sampled_from(FIELDS) | noise, noise | st.sampled_from(["1", "done", "accept", "counter"]))
moves = st.fixed_dictionaries(
    {"type": st.just("move"), "turn": st.integers(0, 3) | anything, "fields": fields | anything}
)
frames = (moves | moves | anything).map(json.dumps) | st.binary(max_size=20) | st.text(max_size=20)


@pytest.mark.parametrize("table", [auction, conclave, negotiation])
def test_every_frame_gets_an_answer(server, ann, table):
    @settings(derandomize=True, database=None, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck))
    @given(st.lists(frames, min_size=10, max_size=20))
    def send_all(batch):
        with open_table(server, table(ann, *[BOT] * (1 if table is negotiation else 2)), ann) as socket:
            for frame in batch:
                socket.send(frame)
                answer = read_until(socket, 'id="reply"')
                assert 'data-result="played"' in answer or (
                    'data-result="refused"' in answer and "></div>" not in answer
                )

    send_all()


def test_schemathesis_finds_no_fault_in_the_api(server, ann, tmp_path):
    token = tokens.issue(ann, "fuzzer")
    match = negotiation(occupants.agent(ApiToken.objects.get()), BOT, turns=200)
    (tmp_path / "schemathesis.toml").write_text(f'[parameters]\n"path.key" = "{match.key}"\n"query.wait" = 0\n')
    checks = (
        "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance,ignored_auth"
    )
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{server.url}/api/v1/openapi.json"]
    command += ["-H", f"Authorization: Bearer {token}", "--checks", checks, "--max-examples", "40", "--seed", "1"]
    result = subprocess.run(
        [*command, "--phases", "examples,coverage,fuzzing"], cwd=tmp_path, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout + result.stderr


def test_a_flood_is_cut_off_and_a_deaf_client_holds_nobody_up(server, ann, ben, cat):
    match = conclave(ann, ben, cat, budget=100_000, is_public=True)
    with open_table(server, match, None) as flooder:
        with suppress(ConnectionClosed):
            for _ in range(2000):
                flooder.send('{"type": "ping"}')
        with pytest.raises(ConnectionClosed, match="4008"):
            read_until(flooder, "never")

    with open_table(server, match, None, max_queue=1, close_timeout=0) as deaf, ExitStack() as opened:
        sockets = [opened.enter_context(open_table(server, match, user)) for user in (ann, ben, cat)]
        for number in range(30):
            sockets[number % 3].send(move(number // 3, {"say-all": f"number {number}".ljust(9000, "<")}))
            for socket in sockets:
                read_until(socket, f"number {number}")
        assert "number 29" in read_until(deaf, "number 29")


def test_opening_sockets_without_end_is_refused(server, ann, ben):
    match = negotiation(ann, ben)

    def open_many():
        for _ in range(400):
            with open_table(server, match, ann):
                pass

    with pytest.raises(InvalidStatus, match="403"):
        open_many()
    with open_table(server, match, ben) as socket:
        assert "ann is thinking" in read_until(socket, "status")
