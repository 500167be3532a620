import json
import random

import numpy as np
import pytest
from samples import marked_lines, unmarked
from typer.testing import CliRunner

from phrasebreak.cli import app
from phrasebreak.training import weights


def timed(marked, shift=0):
    words = unmarked(marked).lower().replace(",", "").replace(".", "").split()
    words = iter(words[shift:] + words[:shift])
    found, now = [], 0.0
    for item in marked.split():
        if item.strip("|"):
            found.append({"text": next(words), "start_s": now, "end_s": now + 0.25})
        now += {"|": 0.125, "||": 0.5}.get(item, 0.25)
    return found


def tuned(tmp_path, hypotheses_of, *flags):
    lines = marked_lines(40)
    rows = [{"reference": unmarked(line), "hypotheses": hypotheses_of(line)} for line in lines]
    (tmp_path / "dev.jsonl").write_text("\n".join(map(json.dumps, rows)))
    return CliRunner().invoke(app, ["tune-weight", str(tmp_path / "dev.jsonl"), *flags])


@pytest.mark.parametrize("scale", [0.001, 1000])
def test_a_gain_is_found_on_the_scale_of_the_scores(tmp_path, scale):
    rng = random.Random(0)

    def rivals(line):
        return [{"score": scale * rng.random(), "words": timed(line, shift)} for shift in (1, 0)]

    found = json.loads(tuned(tmp_path, rivals, "--json").stdout)
    assert found["oracle_wer"] == 0 <= found["wer"] < found["baseline_wer"] / 4
    assert scale / 100 < found["weight"] < scale * 100


def test_where_prosody_misleads_the_advice_is_zero(tmp_path):
    def rivals(line):
        truth = [word | {"start_s": at, "end_s": at + 0.5} for at, word in enumerate(timed(line))]
        return [{"score": 0, "words": truth}, {"score": -1, "words": timed(line)[:-1]}]

    assert "Use --weight 0. Prosody shows no gain" in tuned(tmp_path, rivals).stdout


def test_a_gain_that_may_be_chance_is_not_recommended():
    def utterance(errors):
        return weights.Utterance(10, np.array([1, 0]), np.array([0, 1]), np.array(errors))

    found = weights.tune([utterance(errors) for errors in [(1, 0), (1, 0), (0, 1), (0, 0)] * 5])
    assert found.held_out_wer < found.baseline_wer
    assert (found.weight, found.wer) == (0, found.baseline_wer)


def test_errors_are_counted_without_case_or_punctuation(phraser):
    texts = ("it's well known <sil> now", "its known now", "so its very well known", "")
    rivals = [{"words": [{"text": w, "start_s": 0, "end_s": 0} for w in t.split()]} for t in texts]
    assert weights.scored(phraser, "It’s “well” known, NOW!", rivals).errors.tolist() == [
        0,
        1,
        3,
        4,
    ]


def test_a_bad_line_is_named(tmp_path):
    assert "line 1: hypotheses[0].words" in str(tuned(tmp_path, lambda _: [{}]).exception)


def test_rescore_points_to_tuning_unless_a_weight_is_given():
    def notes(*flags):
        return CliRunner().invoke(app, ["rescore", "-", *flags], input="u A 0 1 go").stderr

    assert ("tune-weight" in notes(), notes("--weight", "1")) == (True, "")
