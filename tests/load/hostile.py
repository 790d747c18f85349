"""Whether taking a model's notes out of a reply full of broken tags takes time in proportion to its length."""

import json
from time import process_time

import django

PIECES = ["<notes>", "</notes>", "< ", "<notes a=", "</move></notes>"]
CHARACTERS = 200_000


def seconds_to_read(reply):
    from games.agents.prompting.notes import taken_from

    def once():
        started = process_time()
        taken_from(reply)
        return process_time() - started

    return min(once() for _ in range(5))


def main():
    times = [
        [seconds_to_read(piece * (length // len(piece))) for length in (CHARACTERS // 10, CHARACTERS)]
        for piece in PIECES
    ]
    return {
        "slowest_huge_reply_ms": round(1000 * max(long for _, long in times)),
        "time_at_ten_times_the_length": round(max(long / short for short, long in times), 1),
    }


if __name__ == "__main__":
    django.setup()
    print(json.dumps(main()))
