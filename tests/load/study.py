"""A large study of “First against second price”, from its first arrival to its bonus files."""

import json
import re
import sys
import time
from decimal import Decimal

import django

ROUNDS = 5


def main(people):
    django.setup()
    from django.db.models import Value
    from django.db.models.functions import Concat
    from django.test import Client

    from accounts.models import User
    from games.models import Sitting, Study
    from games.research import measures
    from games.studies.authoring import stages
    from games.studies.simulation.rehearsal import rehearse
    from tests.support.studies import rows_of

    results, client = {}, Client(headers={"Host": "localhost"})
    client.force_login(User.objects.create_superuser("payer"), "django.contrib.auth.backends.ModelBackend")
    client.post("/admin/games/study/start/", {"design": "auction-prices"})
    Study.objects.update(target_size=people, filler="bot:greedy")
    study = Study.objects.get()
    stages.launch(study)
    pages = f"/admin/games/study/{study.pk}/"

    def timed(name, work):
        began = time.process_time()
        found = work()
        results[f"study_{name}_s"] = round(time.process_time() - began, 1)
        return found

    def page(path):
        response = client.get(path)
        assert response.status_code == 200, path
        return response.getvalue()

    timed("played", lambda: rehearse(study, people, gap_seconds=10))
    assert Sitting.objects.count() == people * ROUNDS
    study.participants.update(
        recruiter="prolific", recruiter_id=Concat(Value("id"), "pk", output_field=Study.slug.field)
    )
    timed("measured", lambda: list(iter(measures.measure_new_matches, 0)))
    for name in ("live", "report", "people", "export/csv"):
        timed(name.replace("/", "_"), lambda name=name: page(f"{pages}{name}/"))
    owed = {row["recruiter_id"]: Decimal(row["bonus"]) for row in rows_of(timed("key", lambda: page(f"{pages}key/")))}
    links = re.findall(rf'href="({pages}pay/P[\w-]+/)', timed("pay", lambda: page(f"{pages}pay/")).decode())
    lines = timed("files", lambda: [line.split(",") for link in links for line in page(link).decode().splitlines()])
    assert sorted((who, Decimal(amount)) for who, amount in lines) == sorted(each for each in owed.items() if each[1])
    for link in links:
        client.post(f"{link}mark/", {"act": "paid"})
    assert page(f"{pages}payments/") == b""
    print(json.dumps(results | {"study_people": people, "study_files": len(links), "study_paid": len(lines)}))


if __name__ == "__main__":
    main(int(sys.argv[1]))
