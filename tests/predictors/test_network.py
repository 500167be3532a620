from phrasebreak.predictors.neural.network import _runs, _Window


def sizes_of_runs(sizes):
    runs = _runs([_Window(size, 0, 0, size) for size in sizes])
    return [[window.size for window in run] for run in runs]


def test_short_sentences_are_not_padded_to_a_long_one():
    assert sizes_of_runs([4, 5, 5, 6, 30, 32]) == [[4, 5, 5, 6], [30, 32]]


def test_a_run_of_like_sentences_is_bounded():
    assert list(map(len, sizes_of_runs([10] * 60))) == [27, 27, 6]
