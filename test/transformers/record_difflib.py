"""`npm run record-difflib`: writes the scores that Python's difflib gives to seeded pairs of texts."""

import difflib
import json
import pathlib
import random

NAMES = """vendorid tpep_pickup_datetime tpep_dropoff_datetime passenger_count trip_distance ratecodeid pulocationid
dolocationid fare_amount tip_amount total_amount index count label größe 料金_合計 🚕_zone_🚖""".split()
WIDE = "eeeeetttaao_" * 8 + "bcdfghijklmnpqrsuvwxyz0123456789é😀"

rng = random.Random(2020)


def text(alphabet, least, most):
    return "".join(rng.choices(alphabet, k=rng.randint(least, most)))


def misspelt(name, edits):
    for _ in range(edits):
        at = rng.randrange(len(name) + 1)
        name = name[:at] + text(name + "_😀", 0, 2) + name[at + rng.randint(0, 2) :]
    return name


def pairs():
    yield from [("index", "inex"), ("label", "lables"), ("tide", "diet"), ("diet", "tide"), ("a", ""), ("a" * 250,) * 2]
    for _ in range(60):
        yield rng.choice(NAMES), rng.choice(NAMES)
    for name in rng.choices(NAMES, k=120):
        yield name, misspelt(name, rng.randint(1, 4))
    # Few letters make many runs of one length, and the choice among those changes the score.
    for _ in range(150):
        yield text("ab😀", 1, 12), text("ab😀", 1, 12)
    # From 200 characters on, difflib sets the most common ones aside.
    for length in [198, 199, 200, 201, 299, 300] * 4:
        name = text(WIDE, length, length)
        yield name, misspelt(name, rng.randint(0, 60))


with open(pathlib.Path(__file__).with_name("difflib-scores.jsonl"), "w", encoding="utf-8") as record:
    for wanted, candidate in pairs():
        score = difflib.SequenceMatcher(a=candidate, b=wanted).ratio()
        assert difflib.get_close_matches(wanted, [candidate], cutoff=score)
        assert score == 1 or not difflib.get_close_matches(wanted, [candidate], cutoff=score + 1e-9)
        print(json.dumps([wanted, candidate, score], ensure_ascii=False), file=record)
