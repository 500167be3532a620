"""Pronunciations from espeak-ng, for words that the aligner's dictionary lacks."""

import re
import shutil
import subprocess
from functools import cache

_IPA_TO_ARPABET = """
    aɪ=AY aʊ=AW eɪ=EY oʊ=OW ɔɪ=OY dʒ=JH tʃ=CH ɜ=ER ɚ=ER ɑ=AA a=AA æ=AE ʌ=AH ə=AH ɐ=AH ɔ=AO o=AO ɛ=EH
    e=EH ɪ=IH ᵻ=IH i=IY ʊ=UH u=UW b=B d=D ð=DH f=F ɡ=G h=HH j=Y k=K x=K l=L ɬ=L m=M n=N ŋ=NG p=P ɹ=R
    r=R s=S ʃ=SH t=T ɾ=T ʔ=T θ=TH v=V w=W z=Z ʒ=ZH
"""
_PHONES = dict(entry.split("=") for entry in _IPA_TO_ARPABET.split())
_SOUND = re.compile("|".join(_PHONES))


def installed() -> bool:
    return shutil.which("espeak-ng") is not None


@cache
def pronounce(word: str) -> str:
    """The word's phones as the dictionary spells them, or nothing if espeak-ng has none."""
    command = ["espeak-ng", "-q", "--ipa", "-v", "en-us", "--stdin"]
    done = subprocess.run(
        command, input=f"{word}\n", capture_output=True, encoding="utf-8", check=False
    )
    return " ".join(_PHONES[sound] for sound in _SOUND.findall(done.stdout))
