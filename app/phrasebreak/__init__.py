"""Prosodic phrase breaks for English text.

>>> from phrasebreak import Phraser
>>> Phraser.load().predict("When the rain stopped, we left.").marked
'When the rain stopped, || we left. ||'
"""

from phrasebreak.errors import InputError, ModelError, PhrasebreakError
from phrasebreak.phraser import Phraser
from phrasebreak.results import Prediction

__all__ = ["InputError", "ModelError", "PhrasebreakError", "Phraser", "Prediction"]
