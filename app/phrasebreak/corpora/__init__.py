"""Labelled files to labelled sentences."""

from phrasebreak.corpora.corpus import Corpus, Labelled, Scale
from phrasebreak.corpora.loader import load

__all__ = ["Corpus", "Labelled", "Scale", "load"]
