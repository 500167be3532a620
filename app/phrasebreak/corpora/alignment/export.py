"""Write alignments as TextGrids, to inspect them or to use them again."""

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from phrasebreak.corpora import alignment, textgrid
from phrasebreak.corpora.corpus import UnusableError
from phrasebreak.corpora.inventory import take_inventory
from phrasebreak.corpora.pairing import clip_of
from phrasebreak.errors import CorpusError


def write_textgrids(
    paths: Sequence[Path], out: Path, track: Callable[[Sequence[str]], Iterable[str]] = iter
) -> tuple[int, list[tuple[str, str]]]:
    """Return how many were written, and what was skipped and why. No file is ever replaced."""
    inventory = take_inventory(paths, realign=True)
    if not inventory.recordings:
        raise CorpusError(
            f"No sound files with transcripts in {', '.join(map(str, paths))}. Give WAV or FLAC "
            "files with a metadata.csv, a path|text list, or a text file beside each."
        )
    alignment.require()
    clips = {name: Path(clip_of(name)).absolute() for name in inventory.recordings}
    root = os.path.commonpath([clip.parent for clip in clips.values()])
    written = 0
    skipped = inventory.skipped
    for name in track(list(clips)):
        sound, transcript = inventory.recordings[name]
        target = out / clips[name].relative_to(root)
        grid_file, transcript_file = Path(f"{target}.TextGrid"), Path(f"{target}.txt")
        try:
            if grid_file.exists():
                raise UnusableError("its TextGrid exists already, and is left alone")
            grid = textgrid.write_words(alignment.align(sound.read(), transcript))
        except UnusableError as reason:
            skipped.append((name, str(reason)))
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        grid_file.write_text(grid, "utf-8")
        if not transcript_file.exists():
            transcript_file.write_text(transcript.strip() + "\n", "utf-8")
        written += 1
    if not written and not any(out.rglob("*.TextGrid")):
        raise CorpusError(f"No recording could be aligned. {skipped[-1][0]}: {skipped[-1][1]}.")
    return written, skipped
