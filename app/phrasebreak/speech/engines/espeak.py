"""espeak-ng, as a program. It shapes each clause by itself, so a piece loses nothing alone."""

import shutil
import subprocess
from collections.abc import Iterator

from phrasebreak.errors import EngineError
from phrasebreak.speech import codecs
from phrasebreak.speech.clips import Clip
from phrasebreak.speech.engines.base import Engine, EngineSettings, Voice, unknown_voice

_DEFAULT_VOICE = "en-us"
_WORDS_A_MINUTE = 175


class Espeak(Engine):
    speeds = (0.5, 2.5)

    def __init__(self, settings: EngineSettings) -> None:
        super().__init__(settings)
        if not (program := shutil.which("espeak-ng")):
            raise EngineError(
                "espeak-ng is not installed. Install it with: apt install espeak-ng, "
                "or brew install espeak-ng"
            )
        self._program = program
        self._voices = {row[1].lower(): row[3].replace("_", " ") for row in self._listed("")}
        self._variants = {row[4].rpartition("/")[2] for row in self._listed("=variant")}
        if settings.voice and not self._has(settings.voice):
            raise EngineError(
                f"espeak-ng has no voice {settings.voice!r}. espeak-ng --voices lists them."
            )

    def speak_alone(self, text: str, voice: Voice) -> Iterator[Clip]:
        rate = round(_WORDS_A_MINUTE * self.own_speed(voice))
        flags = ["-v", voice.name or _DEFAULT_VOICE, "-s", str(rate), "-b", "1"]
        # Without --stdin it reads 999 bytes at a time.
        yield codecs.decoded(self._run([*flags, "--stdin", "--stdout"], f"{text}\n"))

    def voices(self) -> dict[str, str]:
        return {name: label for name, label in self._voices.items() if name.startswith("en")}

    def voice_named(self, name: str | None) -> str | None:
        name = super().voice_named(name)
        if name and not self._has(name):
            raise unknown_voice(name, list(self.voices()))
        return name

    def _has(self, name: str) -> bool:
        language, plus, variant = name.partition("+")
        return language.lower() in (*self._voices, "en") and (not plus or variant in self._variants)

    def _listed(self, which: str) -> list[list[str]]:
        _, *rows = self._run([f"--voices{which}"], "").decode(errors="replace").splitlines()
        return [row.split() for row in rows if len(row.split()) > 4]

    def _run(self, flags: list[str], text: str) -> bytes:
        try:
            done = subprocess.run(
                [self._program, *flags],
                input=text.encode(),
                capture_output=True,
                timeout=self.settings.timeout_s,
            )
        except subprocess.TimeoutExpired:
            raise self.too_slow() from None
        if done.returncode:
            raise EngineError(f"espeak-ng failed with status {done.returncode}.")
        return done.stdout


ENGINE = Espeak
