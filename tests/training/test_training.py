import numpy as np
import pytest
from exactness import assert_exact
from samples import marked_lines, unmarked, write_textgrids

from phrasebreak import InputError, Phraser, corpora, predictors
from phrasebreak.errors import CorpusError
from phrasebreak.predictors import Artifacts
from phrasebreak.text import read
from phrasebreak.training import classic, commands, taylor_black, trees, tuning
from phrasebreak.training.neural import adaptation
from phrasebreak.training.ostendorf_veilleux import length_tables, quantiser

UNSEEN = "The village doctor | found the key near the harbour, || so we all went home. ||"


@pytest.fixture(scope="module")
def marked_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("corpus") / "voice.txt"
    path.write_text("\n".join(line for line in marked_lines(80) if line != UNSEEN))
    return path


@pytest.fixture(scope="module")
def grids(tmp_path_factory):
    return write_textgrids(tmp_path_factory.mktemp("grids"), marked_lines(60), major_s=0.9)


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("ostendorf-veilleux", {"questions": "1-15"}),
        ("ostendorf-veilleux", {"questions": "1-13", "commas": "fixed", "major_features": "false"}),
        ("taylor-black", {}),
        (
            "taylor-black",
            {
                "levels": "2",
                "order": "2",
                "window": "4",
                "smoothing": "none",
                "grammar_scale": "0.5",
            },
        ),
        ("taylor-black", {"clusters": "34", "order": "1"}),
        ("wang-hirschberg", {"balanced": "true", "levels": "2", "folds": "2"}),
        ("wang-hirschberg", {"timing": "true", "folds": "2"}),
    ],
)
def test_a_trained_model_learns_the_speakers_habit_and_stays_exact(grids, tmp_path, kind, options):
    commands.train(kind, [grids], tmp_path / "mine", options, seed=0)
    model = Phraser.load(tmp_path / "mine")
    prediction = model.predict(unmarked(UNSEEN))
    assert (prediction.model, prediction.marked) == ("mine", UNSEEN)
    assert [word.pause_ms for word in prediction.words if word.break_ == "major"] == [900]
    assert_exact(
        model.predictor.parses(read("Anna left, so we did.").sentences), np.random.default_rng(0)
    )


@pytest.mark.parametrize(
    "options", [{"order": 1, "levels": 2}, {"commas": "candidate"}, {"commas": "ignored"}]
)
def test_markov_parses_have_the_probability_of_their_state_sequence(marked_file, options):
    settings = classic.settings_for("veilleux-markov", options)
    artifacts = classic.fit("veilleux-markov", settings, commands.read_corpus([marked_file]))
    transitions, top = artifacts.arrays("chain.npz")["transitions"], 3 + settings.levels
    distribution = predictors.build(artifacts).parses(
        read("The man was running and she fell").sentences
    )

    def chain(*states):
        path = [top, top, *states, top]
        return sum(transitions[tuple(path[at : at + 3])] for at in range(1, len(path) - 2))

    difference = distribution.log_prob(np.array([0, 1, 0, 0, 0, 0, 2])) - distribution.log_prob(
        np.eye(7, dtype=int)[6] * 2
    )
    assert difference == pytest.approx(chain(2, 5, 0, 1) - chain(2, 0, 1))


def test_the_ratio_and_place_questions_are_answered_for_each_hypothesis(tmp_path):
    # Only the previous phrase's length tells where this speaker breaks: every word is the same.
    corpus = tmp_path / "echo.txt"
    lines = (
        " | ".join([" ".join([f"w{n}"] * size)] * count)
        for n in range(8)
        for size in (2, 3)
        for count in (4, 5, 6)
    )
    corpus.write_text("\n".join(lines))
    settings = classic.settings_for(
        "ostendorf-veilleux", {"questions": "1,2,8,14", "major_features": False}
    )
    model = predictors.build(
        classic.fit("ostendorf-veilleux", settings, commands.read_corpus([corpus]))
    )
    assert "14 ratio to previous minor phrase" in model.rules()
    distribution = model.parses(read("a a a a a a a a a a a a").sentences)
    even, uneven = ([0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 2], [0, 0, 1, 0, 1, 0, 0, 0, 1, 0, 0, 2])
    assert distribution.log_prob(np.array(even)) > distribution.log_prob(np.array(uneven)) + 3
    assert_exact(model.parses(read("a a a a a a").sentences), np.random.default_rng(0))


def test_training_is_repeatable(marked_file, tmp_path):
    for name in ("first", "second"):
        commands.train("ostendorf-veilleux", [marked_file], tmp_path / name, {}, seed=1)
    assert Artifacts.read(tmp_path / "first").files == Artifacts.read(tmp_path / "second").files


def test_a_tree_groups_categories_in_one_question_and_prunes_noise():
    rng = np.random.default_rng(0)
    letters = rng.choice(list("abcdef"), 3000)
    labels = (rng.random(3000) < np.where(np.isin(letters, ["a", "d", "e"]), 0.8, 0.1)).astype(int)
    folds = [(np.arange(2000), np.arange(2000, 3000))]
    tree = trees.grow({"letter": letters, "noise": rng.random(3000)}, labels, 2, folds, cost=3.5)
    assert (len(tree.nodes), tree.nodes[0]["one_of"]) == (3, ["b", "c", "f"])
    found = np.exp(tree.log_probs({"letter": np.array(["a", "b"])}))[:, 1]
    assert found == pytest.approx([0.8, 0.1], abs=0.03)


def test_length_tables_are_quantised_normalised_and_smoothed():
    lengths = np.arange(1, 21).repeat(5)
    assert np.flatnonzero(
        np.diff(quantiser(lengths, np.digitize(lengths, [6, 8, 15]), 20))
    ).tolist() == [4, 6, 13]
    counts = np.exp(length_tables([np.array([0, 1, 0, 2, 0, 2])] * 10, cap=8)["minor_count"])
    assert counts.min() > 0
    assert counts[:, :-2].sum(axis=1) + counts[:, -2] / (1 - counts[:, -1]) == pytest.approx(1)


def test_good_turing_discounts_rare_counts_and_gives_unseen_ones_a_share():
    counts = np.array([0] * 100 + [1] * 10 + [2] * 3 + [3, 9])
    found = taylor_black.good_turing(counts)[[0, 100, 110, 113, 114]]
    assert found == pytest.approx([0.1, 0.6, 1, 3, 9])


@pytest.mark.parametrize("source", ["marked_file", "grids"])
def test_adaptation_moves_the_default_model_toward_the_speaker(request, source, tmp_path):
    reports = commands.adapt(
        "neural", [request.getfixturevalue(source)], tmp_path / "voice", seed=0
    )
    assert reports["after"].measures["f1"].value > reports["before"].measures["f1"].value
    prediction = Phraser.load(tmp_path / "voice").predict(unmarked(UNSEEN))
    assert prediction.marked == UNSEEN
    (pause_ms,) = [word.pause_ms for word in prediction.words if word.break_ == "major"]
    assert pause_ms == pytest.approx(900, rel=0.25) if source == "grids" else 50 <= pause_ms < 600


def test_unusable_requests_say_what_to_do(marked_file, tmp_path):
    with pytest.raises(InputError, match=r"ordr.*The settings of veilleux-markov are: order"):
        commands.train("veilleux-markov", [marked_file], tmp_path / "out", {"ordr": "1"}, seed=0)
    with pytest.raises(CorpusError, match="no word times"):
        commands.train(
            "wang-hirschberg", [marked_file], tmp_path / "out", {"timing": "true"}, seed=0
        )
    (tmp_path / "tiny.txt").write_text(UNSEEN)
    with pytest.raises(CorpusError, match="Give 10 or more"):
        commands.adapt("neural", [tmp_path / "tiny.txt"], tmp_path / "out", seed=0)
    assert not (tmp_path / "out").exists()


def test_adaptation_keeps_the_base_model_when_nothing_is_gained(phraser, tmp_path, capsys):
    own = [phraser.predict(unmarked(line)).marked for line in marked_lines(40)]
    (tmp_path / "own.txt").write_text("\n".join(own))
    commands.adapt("neural", [tmp_path / "own.txt"], tmp_path / "voice", seed=0)
    adapted, base = Artifacts.read(tmp_path / "voice"), phraser.predictor.artifacts
    assert (adapted.files, adapted.manifest.break_bias) == (base.files, base.manifest.break_bias)
    assert "did not improve" in capsys.readouterr().err


@pytest.mark.parametrize(("first_held_out", "kept"), [(30, False), (45, True)])
def test_adapted_pause_lengths_are_kept_only_if_they_help(
    phraser, tmp_path, monkeypatch, first_held_out, kept
):
    """What the quick speaker teaches harms the slow one."""
    for speaker, major_s in (("quick", 0.06), ("slow", 1.4)):
        write_textgrids(tmp_path / speaker, marked_lines(30), major_s=major_s)
    corpus = corpora.load([tmp_path / "quick", tmp_path / "slow"]).sentences
    split = tuning.Split(corpus[first_held_out - 15 : first_held_out], corpus[first_held_out:])
    monkeypatch.setattr(tuning, "folds", lambda *_: [split])
    base = phraser.predictor.artifacts
    adapted = adaptation.adapt_if_better(base, corpus, np.random.default_rng(0)).artifacts
    before, after = (each.arrays("output.npz")["biases"][-1] for each in (base, adapted))
    assert (before != after) == kept


def test_five_one_line_files_are_too_few(tmp_path):
    for number, line in enumerate(marked_lines(5)):
        (tmp_path / f"{number}.txt").write_text(line)
    with pytest.raises(CorpusError, match="Give 10 or more"):
        commands.train("taylor-black", [tmp_path], tmp_path / "out", {}, seed=0)


def test_questions_without_a_tree_of_their_own_still_train(marked_file, tmp_path):
    commands.train("ostendorf-veilleux", [marked_file], tmp_path / "out", {"questions": "8,14"}, 0)
    assert Phraser.load(tmp_path / "out").predict("We left at noon.").log_prob < 0
