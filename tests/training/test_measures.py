import numpy as np
import pytest

from phrasebreak import Phraser
from phrasebreak.corpora.lines import read_marked_lines
from phrasebreak.training import measures
from phrasebreak.training.evaluation import evaluate


def as_printed_in_1994(rows):
    """The paper lists predicted major, minor and none against the same actual ones."""
    return np.array(rows)[::-1, ::-1].T


@pytest.mark.parametrize(
    ("table", "correct", "false"),
    [
        ([[49, 6, 5], [5, 12, 6], [7, 10, 286]], 0.81, 0.04),  # Table 3, no syntax
        ([[46, 14, 11], [7, 6, 1], [12, 10, 279]], 0.77, 0.04),  # Table 3, syntax
        ([[57, 3, 4], [0, 0, 0], [5, 18, 298]], 0.72, 0.01),  # Table 5, syntax
        ([[49, 9, 7], [10, 21, 12], [4, 8, 265]], 0.88, 0.07),  # Table 6
    ],
)
def test_detection_rates_of_ostendorf_and_veilleux(table, correct, false):
    found = measures.detection(as_printed_in_1994(table))
    assert found["correct_detection"].round(2) == correct
    assert found["false_detection"].round(2) == false


@pytest.mark.parametrize(
    ("matrix", "mean"), [([[2364, 187], [231, 895]], 0.861), ([[697, 46], [81, 621]], 0.911)]
)
def test_mean_accuracy_of_wang_and_hirschbergs_tables_1_and_3(matrix, mean):
    assert measures.detection(np.array(matrix))["mean_accuracy"].round(3) == mean


def test_taylor_and_blacks_punctuation_baseline():
    # The counts that Table 1's first row implies for 7,662 junctures and 1,404 breaks.
    found = measures.detection(np.array([[6193, 65], [642, 762]]))
    printed = {
        "breaks_correct": 0.54274,
        "junctures_correct": 0.90758,
        "juncture_insertions": 0.00852,
    }
    assert {name: found[name] for name in printed} == pytest.approx(printed, abs=2e-4)


def test_calibration_error():
    assert measures.calibration_error(
        np.array([0.25] * 4 + [0.9] * 4), np.array([1, 0, 0, 0, 1, 1, 0, 0])
    ) == (pytest.approx(0.2))


def test_a_report_worked_by_hand():
    lines = "Yes, || we saw it.\nYes, we | saw it.\nNo, || they | did not."
    report = evaluate(Phraser.load("punctuation").predictor, list(read_marked_lines(lines, "test")))
    values = {name: estimate.value for name, estimate in report.measures.items()}
    assert report.confusion == [[4, 0, 1], [2, 0, 0], [0, 0, 2]]
    expected = {"precision": 2 / 3, "recall": 1 / 2, "f1_unpunctuated": 0, "breaks_correct": 5 / 7}
    expected |= {"correct_detection": 4 / 5, "false_detection": 0, "sentences_matched": 1 / 2}
    expected |= {"sentences_ruled_out": 2 / 3, "in_top_10": 1 / 3, "perplexity": 1}
    assert {name: values[name] for name in expected} == pytest.approx(expected)
    assert report.measures["f1"].low < values["f1"] < report.measures["f1"].high
