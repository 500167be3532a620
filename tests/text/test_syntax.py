from phrasebreak.text import constituents, nlp, read
from phrasebreak.text.lexicon import word_classes


def test_constituent_edges_of_a_known_parse():
    # [S [NP the man] [VP is [AP free [PP on [NP bail]]] [PP after [NP lunch]]]]
    syntax = nlp.Syntax(["DT", "NN", "VBZ", "JJ", "IN", "NN", "IN", "NN"], [1, 2, 2, 2, 3, 4, 2, 6])
    edges = constituents.edges(syntax)
    assert edges.left[:7] == ["same", "NP", "same", "same", "same", "AP", "same"]
    assert edges.right[:7] == ["same", "VP", "AP", "PP", "NP", "PP", "NP"]
    assert edges.both[:7] == ["NP", "S", "VP", "AP", "PP", "VP", "PP"]
    assert (edges.closing[5], edges.opening[5]) == (3, 1)


def test_a_contraction_is_one_word_with_the_class_and_tag_of_its_base():
    (sentence,) = read("We didn’t meet Anna in town.").sentences
    expected = ["pronoun", "auxiliary", "content", "proper", "preposition", "content"]
    assert word_classes(sentence) == expected
    (syntax,) = nlp.analyse([sentence], parse=True)
    assert syntax.tags == ["PRP", "VBD", "VB", "NNP", "IN", "NN"]
    assert syntax.heads == [2, 2, 2, 2, 2, 4]


def test_new_words_do_not_grow_spacys_vocabulary():
    def sizes_after(first):
        text = " ".join(f"zq{number}x,yy{number}" for number in range(first, first + 50))
        nlp.analyse(read(text).sentences)
        return len(nlp._pipeline().vocab.strings), len(nlp._tokeniser().vocab.strings)

    assert sizes_after(0) == sizes_after(50)


def test_the_tokeniser_is_spared_runs_that_it_could_not_part(monkeypatch):
    monkeypatch.delattr(nlp, "_tokeniser")
    (sentence,) = read("Node.js has a Ph.D. in e.g. pp.3–4").sentences
    assert sentence.cores[:4] == ["Node.js", "has", "a", "Ph.D"]
