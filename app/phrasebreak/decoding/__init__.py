"""Exact dynamic programming over scores. NumPy only; nothing here knows of words' spelling."""

from phrasebreak.decoding.chain import Automaton, Chain
from phrasebreak.decoding.distribution import ParseDistribution
from phrasebreak.decoding.hierarchy import Hierarchy, PhraseTerms

__all__ = ["Automaton", "Chain", "Hierarchy", "ParseDistribution", "PhraseTerms"]
