import random
from itertools import accumulate

import numpy as np
from released import broken_names

from phrasebreak.text import gaps, read, words
from phrasebreak.text.boundaries import Boundaries, Juncture
from phrasebreak.text.document import Ending, Extract
from phrasebreak.training.neural import examples as ex


def test_every_released_name_takes_its_released_arguments():
    assert broken_names(needing_torch=False) == []


def test_boundaries_judge_a_text_from_its_pieces():
    text = "Ask Dr. Lee. She knows."
    pieces = words.split(text)
    boundaries = Boundaries(text, pieces, list(accumulate(map(len, pieces))))
    assert boundaries.judge(1, gaps.analyse(". ")) == Juncture("", None, binding=True)
    assert boundaries.judge(2, gaps.analyse(". ")) == (".", Ending.PUNCTUATION, False)


def test_an_extract_goes_on_from_the_text_that_it_is_given():
    extract = Extract("a", [0], [1])
    extract.copy("bc", 4)
    assert (extract.text, extract.source_starts) == ("abc", [0, 4, 5])
    extract.text += "d"
    assert extract.text == "abcd"


def test_an_example_is_read_as_written_until_it_changes():
    example = ex.unlabelled(read('Ann said, "Go."').sentences[0])
    assert example.sentence.shown == ["Ann", "said,", '"Go."']
    assert example.bare().sentence.shown == ["ann", "said", "go"]
    example.forms[0] = "bo"
    assert example.sentence.shown == ["bo", "said,", "go."]


def test_augmentation_writes_digits_and_typography_and_keeps_the_targets():
    example = ex.unlabelled(read("We sold twenty five, sadly.").sentences[0])
    example.targets[3, ex.PAUSE] = 1
    varied = list(ex.augmented([example] * 200, random.Random(0)))
    assert any(each.forms[2][0].isdigit() and len(each) == 4 for each in varied)
    assert any("—" in each.marks for each in varied)
    assert any(len(each) > 5 for each in varied)
    for each in varied:
        pause = each.forms.index("sadly") - 1
        assert np.flatnonzero(each.targets[:, ex.PAUSE] == 1)[0] == pause


def test_retired_functions_give_the_answers_of_todays(phraser):
    from phrasebreak import prediction
    from phrasebreak.render import chunks, speech

    text, options = "We left. It rained.", prediction.Options(None, None, False, "ssml", True)
    (answer,) = prediction.predict(phraser.predictor, phraser.name, [read(text)], options)
    assert answer == phraser.predict(text, render="ssml", render_all_pauses=True)
    assert (
        speech.render(read(text), [0, 500, 0, 500], "ssml", at_punctuation=True) == answer.rendered
    )
    assert chunks.chunk_spans(read(text), [0, 1, 0, 1], 12) == [(0, 9), (9, 19)]
