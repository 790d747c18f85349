"""An HTTP server that speaks OpenAI's and Anthropic's protocols, and misbehaves on request."""

import json
import re
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@dataclass
class Answer:
    body: object
    status: int = 200
    headers: dict = field(default_factory=dict)


HANG = Answer(None)


def completion(content, finish="stop", usage=(100, 10), **message):
    choice = {"index": 0, "finish_reason": finish, "message": {"role": "assistant", "content": content, **message}}
    counts = {"prompt_tokens": usage[0], "completion_tokens": usage[1]} if usage else None
    return Answer({"id": "c", "object": "chat.completion", "choices": [choice], "usage": counts})


def with_usage(answer, **usage):
    return Answer(answer.body | {"usage": usage})


def claude(*blocks, stop="end_turn"):
    content = [{"type": "text", "text": block} if isinstance(block, str) else block for block in blocks]
    usage = {"input_tokens": 100, "output_tokens": 10}
    return Answer({"type": "message", "role": "assistant", "content": content, "stop_reason": stop, "usage": usage})


def error(status, message, **headers):
    return Answer({"error": {"message": message}}, status, {name.replace("_", "-"): v for name, v in headers.items()})


def schema_of(body):
    """In any of the three protocols; None if the call asked for text."""
    form = body.get("response_format", {}).get("json_schema")
    form = form or body.get("output_config", {}).get("format") or body.get("text", {}).get("format") or {}
    return form.get("schema")


def first_instance(schema):
    """What a server that enforces this schema could answer."""
    if choices := schema.get("anyOf"):
        return first_instance(choices[0])
    if schema["type"] == "object":
        return {name: first_instance(schema["properties"][name]) for name in schema["required"]}
    plain = {"string": "Greetings in JSON."[: schema.get("maxLength")], "integer": 1, "array": [], "null": None}
    return schema.get("enum", [plain[schema["type"]]])[0]


def enforcing(body):
    return json.dumps(first_instance(schema_of(body))) if schema_of(body) else None


def prompt_of(body):
    content = (body.get("messages") or body["input"])[-1]["content"]
    return content if isinstance(content, str) else "".join(part["text"] for part in content)


def plausible_move(prompt):
    asked = prompt.splitlines()[-1]
    if "turn to talk" in asked:
        return "<think>model-thought</think>model-aside [Broadcast: Greetings from the model.]"
    if "Submit all your bids" in asked:
        return "[Bid on Item 0: 11]"
    if "turn to speak" in asked:
        return "" if "Greetings from the model." in prompt else "<think>model-thought</think>Greetings from the model."
    if "Vote now" in asked:
        return f"[Vote: {re.findall(r'[0-9]+', asked)[0]}]"
    return "Greetings from the model. [Accept]" if "Open offer" in asked else "[Offer: 1 Wheat -> 1 Wood]"


class ModelServer(ThreadingHTTPServer):
    """Gives the answers in `script`, in order. After those it gives `usual`, or plays a plausible move.

    An answer may be a function of the request's body. `pages` has what else it serves, by path.
    """

    request_queue_size = 512

    def __init__(self, delay=0):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/v1"
        self.script, self.requests, self.usual, self.delay = [], [], None, delay
        self.pages, self.looked_up, self.prefix = {}, [], "/v1/"
        self.in_flight = self.most_in_flight = 0
        self.lock, self.closing = threading.Lock(), threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *exception):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, request, address):
        """Clients hang up when their server is killed."""

    @property
    def prompts(self):
        return [prompt_of(request["body"]) for request in self.requests]


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        self.server.looked_up.append({"path": self.path, "headers": self.headers})
        page = self.server.pages.get(self.path.partition("?")[0], Answer("404 page not found", 404))
        page = page() if callable(page) else page
        self._send(page if isinstance(page, Answer) else Answer(page))

    def do_HEAD(self):
        self.do_GET()

    def do_POST(self):
        server = self.server
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if self.path in server.pages:
            self.do_GET()
            return
        with server.lock:
            server.requests.append({"path": self.path, "headers": self.headers, "body": body, "at": time.monotonic()})
            answer = server.script.pop(0) if server.script else server.usual
            server.in_flight += 1
            server.most_in_flight = max(server.most_in_flight, server.in_flight)
        if not self.path.startswith(server.prefix):
            answer = Answer("404 page not found", 404)
        if callable(answer):
            answer = answer(body)
        server.closing.wait(None if answer is HANG else server.delay)
        with server.lock:
            server.in_flight -= 1
        if not isinstance(answer, Answer):
            text = plausible_move(prompt_of(body)) if answer is None else answer
            answer = claude(text) if "/messages" in self.path else completion(text)
        self._send(answer)

    def _send(self, answer):
        payload = (answer.body if isinstance(answer.body, str) else json.dumps(answer.body)).encode()
        with suppress(OSError):
            self.send_response(answer.status)
            for name, value in {"Content-Type": "application/json", **answer.headers}.items():
                self.send_header(name, value)
            self.send_header("Content-Length", str(len(payload)))
            self.end_headers()
            self.wfile.write(b"" if self.command == "HEAD" else payload)

    def log_message(self, *arguments):
        pass
