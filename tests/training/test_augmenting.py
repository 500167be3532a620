"""The text that is made for the student, and the table of pauses."""

import random
from pathlib import Path

import numpy as np
import pytest

from phrasebreak.corpora.lines import read_json_lines, read_marked_lines
from phrasebreak.errors import CorpusError
from phrasebreak.predictors.neural.groups import groups
from phrasebreak.training import templates, variations
from phrasebreak.training.neural import pause_table

TEMPLATES = sorted((Path(__file__).parents[2] / "data" / "templates").iterdir())


@pytest.mark.parametrize("path", TEMPLATES, ids=lambda path: path.name)
def test_the_shipped_templates_give_marked_sentences(path):
    drawn = templates.draw(path, 300, random.Random(0))
    assert len(drawn) > 250
    assert np.mean([each.breaks[:-1].max() > 0 for each in drawn]) > 0.8
    assert not any("{" in word for each in drawn for word in each.sentence.shown)


def test_a_rule_that_is_missing_is_named(tmp_path):
    (tmp_path / "a.txt").write_text("[sentence]\nGo {far}.")
    with pytest.raises(CorpusError, match=r"no rule \[far\]"):
        templates.draw(tmp_path / "a.txt", 1, random.Random(0))


def test_a_variation_keeps_the_breaks_and_the_shapes():
    (original,) = read_marked_lines("Dial 0151 | 496, || then K | in 2019.", "")
    copies = variations.varied([original], 5, random.Random(0))
    assert len({tuple(copy.sentence.words) for copy in [original, *copies]}) == 6
    for copy in copies:
        assert groups(copy.sentence.cores) == groups(original.sentence.cores)
        assert (copy.sentence.cores[-1][:2], copy.breaks is original.breaks) == ("20", True)


def test_groups_differ_by_kind_and_length():
    found = groups(["word", "123", "1234", "0123", "1200", "12-4", "1:30", "12AB", "AB12", "987"])
    assert (found[0], len(set(found)), found[1]) == (0, 9, found[-1])


def test_each_corpus_has_one_vote_on_a_marks_length(phraser):
    def corpus(comma_ms, semicolon_ms, count):
        pauses = [0, 0, comma_ms, 0, semicolon_ms, 0, None]
        row = f'{{"text": "When it rained, we left; they stayed.", "pause_ms": {pauses}}}\n'
        return list(read_json_lines(row.replace("None", "null") * count, ""))

    corpora = [corpus(200, 200, 50), corpus(100, 400, 10)]
    table = pause_table.with_table(phraser.predictor.artifacts, corpora).manifest.settings[
        "pause_ms"
    ]
    assert [table[mark][1] for mark in ",—;:"] == [200, 280, 400, 400]
