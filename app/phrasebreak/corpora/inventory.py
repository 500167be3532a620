"""Sort a corpus's files into TextGrids, recordings and text that holds its own labels."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import NamedTuple

from phrasebreak.corpora import files, pairing, strays, textgrid
from phrasebreak.corpora.files import SOUND_SUFFIXES, File, TooLargeError
from phrasebreak.corpora.pairing import TRANSCRIPT_SUFFIXES, Transcript, Transcripts, clip_of
from phrasebreak.errors import CorpusError, EncodingError
from phrasebreak.text.encoding import decode

_TEXT_SUFFIXES = frozenset({".txt", ".lab", ".textgrid", ".jsonl", ".tsv", ".marked", ""})
_LIST_SUFFIXES = frozenset({".csv", ".list", ".json"})
_NO_LABELS = "not a kind of file that holds labels"


class Grid(NamedTuple):
    text: str
    transcript: str | None


class Recording(NamedTuple):
    sound: File
    transcript: str


@dataclass
class Inventory:
    """Each by its file's name."""

    grids: dict[str, Grid] = field(default_factory=dict)
    recordings: dict[str, Recording] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    skipped: list[tuple[str, str]] = field(default_factory=list)


def take_inventory(paths: Iterable[Path], *, realign: bool = False) -> Inventory:
    """A sound that has a TextGrid is no recording, unless it is wanted to `realign`."""
    found = _Found(list(paths))
    inventory = Inventory(skipped=found.skipped)
    aligned: set[Transcript] = set()
    claimed: set[Transcript] = set()
    for name, text in found.grids.items():
        nearest = found.transcripts.nearest(name)
        aligned.update(nearest)
        claimed.update(found.transcripts.namesakes(name))
        if len(nearest) > 1:
            inventory.skipped.append((name, "several transcripts have its name"))
        else:
            inventory.grids[name] = Grid(text, nearest[0].text if nearest else None)
    for name, sound in found.sounds.items():
        nearest = found.transcripts.nearest(name)
        claimed.update(found.transcripts.namesakes(name))
        if len(nearest) == 1 and (realign or nearest[0] not in aligned):
            inventory.recordings[name] = Recording(sound, nearest[0].text)
        elif len(nearest) > 1:
            inventory.skipped.append((name, "several transcripts have its name"))
        elif not nearest and not found.grids:
            inventory.skipped.append((name, "no transcript of the same name, and in no list"))
    for name, rows in found.lists.items():
        missing = [row for row in rows if row not in claimed]
        if missing and len(missing) == len(rows) and not claimed:
            raise CorpusError(
                f"{name} is a synthesiser's file list, not marked text, and none of its sound "
                f"files or TextGrids was found (the first is {missing[0].clip.name}). "
                "Give the folder that holds them too."
            )
        reason = "listed, but with no sound file or TextGrid"
        inventory.skipped += [(row.clip.name, reason) for row in missing]
    used = {transcript.file for transcript in claimed}
    inventory.texts = {name: text for name, text in found.texts.items() if name not in used}
    return inventory


class _Found:
    """The files under some paths, by kind, and those outside that belong to them."""

    def __init__(self, paths: list[Path]) -> None:
        self.grids: dict[str, str] = {}
        self.sounds: dict[str, File] = {}
        self.lists: dict[str, list[Transcript]] = {}
        self.texts: dict[str, str] = {}
        self.transcripts = Transcripts()
        self.skipped: list[tuple[str, str]] = []
        for path in paths:
            for file in files.listing(path):
                self._add(file, named=Path(file.name) in paths)
        for path in self._companions():
            self._add(next(files.listing(path)), named=False)

    def _add(self, file: File, *, named: bool) -> None:
        name, suffix = file.name, PurePath(file.name).suffix.lower()
        if file.is_sound:
            self.sounds[name] = file
        elif named or suffix in _TEXT_SUFFIXES | _LIST_SUFFIXES:
            if (text := self._text_of(file, named=named)) is not None:
                self._add_text(name, text, named=named)
        else:
            self.skipped.append((name, _NO_LABELS))

    def _text_of(self, file: File, *, named: bool) -> str | None:
        try:
            return decode(file.read(), file.name)
        except TooLargeError as error:
            self.skipped.append((file.name, error.cause))
        except EncodingError:
            if named or PurePath(file.name).suffix not in ("", ".json"):
                raise
            self.skipped.append((file.name, _NO_LABELS))
        return None

    def _add_text(self, name: str, text: str, *, named: bool) -> None:
        if textgrid.is_textgrid(text):
            self.grids[name] = text
        elif pairing.is_clip_list(text, name):
            self.lists[name] = list(pairing.read_clip_list(text, name))
            for row in self.lists[name]:
                self.transcripts.add(row)
        elif not named and PurePath(name).suffix.lower() not in _TEXT_SUFFIXES:
            self.skipped.append((name, _NO_LABELS))
        elif not named and (reason := strays.reason_to_skip(text, name)):
            self.skipped.append((name, reason))
        else:
            self.texts[name] = text
            if name.lower().endswith(TRANSCRIPT_SUFFIXES) and not _is_marked(text):
                self.transcripts.add(Transcript(clip_of(name), text, name))

    def _companions(self) -> list[Path]:
        """A file that is named on its own still finds its transcript, and a list its sounds."""
        wanted: list[Iterator[Path]] = []
        for name in [*self.grids, *self.sounds]:
            if not self.transcripts.namesakes(name):
                wanted.append(iter([Path(f"{clip_of(name)}{end}") for end in TRANSCRIPT_SUFFIXES]))
        present = {clip_of(name).name for name in [*self.grids, *self.sounds]}
        for rows in self.lists.values():
            if present.isdisjoint(row.clip.name for row in rows):
                wanted += map(_sound_paths, rows)
        firsts = (next(filter(Path.is_file, paths), None) for paths in wanted)
        return [path for path in firsts if path]


def _is_marked(text: str) -> bool:
    """Marked text holds its own labels, whatever sound lies beside it."""
    return " | " in text or " || " in text


def _sound_paths(row: Transcript) -> Iterator[Path]:
    folder = Path(row.file).parent
    written = row.clip.relative_to(folder) if row.clip.is_relative_to(folder) else row.clip
    for base in (folder, folder / "wavs", folder / "wav", folder.absolute().parent, Path()):
        yield from (base / f"{written}{suffix}" for suffix in SOUND_SUFFIXES)
