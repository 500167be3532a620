"""Exact dynamic programming over scores. NumPy only; nothing here knows of words' spelling."""

from phrasebreak.decoding.chain import Automaton, Chain
from phrasebreak.decoding.distribution import ParseDistribution
from phrasebreak.decoding.hierarchy import Hierarchy, PhraseTerms
from phrasebreak.decoding.markov import MarkovChain

__all__ = ["Automaton", "Chain", "Hierarchy", "MarkovChain", "ParseDistribution", "PhraseTerms"]
