"""Function words, in the classes of Ostendorf and Veilleux (1994, section 3.2)."""

from phrasebreak.text.document import Sentence


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


CONJUNCTIONS = word_set(
    """and or but nor yet so if because although though while whilst whereas unless whether than
    that when whenever where wherever why how as until till since lest which who whom whose whoever
    whichever whatever"""
)
AUXILIARIES = word_set(
    """am is are was were be been being have has had having do does did will would shall should can
    cannot could may might must ought ain't won't can't shan't"""
)
DETERMINERS = word_set(
    "a an the this these those my your his her its our their thy another each every"
)
PREPOSITIONS = word_set(
    """aboard about above across after against along amid among amongst around at before behind
    below beneath beside besides between beyond by despite down during except for from in inside
    into like near of off on onto out outside over per through throughout to toward towards under
    underneath unlike unto up upon versus via with within without"""
)
PRONOUNS = word_set(
    """i me mine myself you yours yourself yourselves he him himself she hers herself it itself we
    us ours ourselves they them theirs themselves thou thee ye what there someone somebody something
    anyone anybody anything everyone everybody everything nobody nothing"""
)
GENERAL = word_set(
    """not no ever never now all any both few many more most much neither either none several some
    such also just only quite rather then too very even here"""
)

FUNCTION_CLASSES = {
    word: name
    for name, words in (
        ("general", GENERAL),
        ("pronoun", PRONOUNS),
        ("preposition", PREPOSITIONS),
        ("determiner", DETERMINERS),
        ("auxiliary", AUXILIARIES),
        ("conjunction", CONJUNCTIONS),
    )
    for word in words
}
CONTENT_CLASSES = frozenset({"proper", "content"})


def function_class(form: str) -> str | None:
    """The class of a function word. A contraction has the class of its base word."""
    base = form.removesuffix("n't").partition("'")[0]
    return FUNCTION_CLASSES.get(form) or FUNCTION_CLASSES.get(base)


def word_classes(sentence: Sentence) -> list[str]:
    """Each word's function class, or `proper` for a capital inside the sentence, or `content`."""
    return [
        function_class(form)
        or ("proper" if at and core[0].isupper() and not core.isupper() else "content")
        for at, (form, core) in enumerate(zip(sentence.forms, sentence.cores, strict=True))
    ]
