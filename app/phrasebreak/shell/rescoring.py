"""`phrasebreak rescore` and `phrasebreak tune-weight`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from phrasebreak import console
from phrasebreak.phraser import Phraser
from phrasebreak.predictors import DEFAULT_MODEL
from phrasebreak.recognition.files import read_transcripts
from phrasebreak.shell.flags import AsJson, Model

if TYPE_CHECKING:
    from phrasebreak.training.weights import Tuning

_UNTUNED = (
    "No --weight was given, so it is 1, which may do harm. "
    "phrasebreak tune-weight finds out whether any weight helps on your data."
)


def rescore(
    files: Annotated[list[Path], typer.Argument(help="A recogniser's word-timed JSON, or CTM.")],
    model: Model = DEFAULT_MODEL,
    weight: Annotated[
        float | None, typer.Option(help="Of prosody, against the recogniser.", show_default="1")
    ] = None,
    by_utterance: Annotated[bool, typer.Option(help="Rank within each utterance.")] = False,
    as_json: AsJson = False,
) -> None:
    """Rank a recogniser's hypotheses by how well their pauses fit their words."""
    transcripts, note = [], partial(typer.echo, err=True)
    for file in files:
        transcripts += read_transcripts(console.read_text(file), str(file), note)
    if weight is None:
        note(_UNTUNED)
        weight = 1.0
    ranked = Phraser.load(model).rescore([each.hypothesis for each in transcripts], weight=weight)
    if by_utterance:
        utterances = dict.fromkeys(each.utterance for each in transcripts)
        places = {utterance: place for place, utterance in enumerate(utterances)}
        ranked.sort(key=lambda result: places[transcripts[result.index].utterance])
    rows = []
    for result in ranked:
        name, utterance, _ = transcripts[result.index]
        rows.append({"name": name, "utterance": utterance, **result.to_dict()})
    if as_json:
        console.print_json({"hypotheses": rows})
        return
    console.print_text("total\tprosody\thypothesis\tparse")
    for row in rows:
        console.print_text("{total:.2f}\t{prosody_score:+.2f}\t{name}\t{marked}".format(**row))


def tune_weight(
    file: Annotated[Path, typer.Argument(help='Lines of {"reference", "hypotheses"}.')],
    model: Model = DEFAULT_MODEL,
    as_json: AsJson = False,
) -> None:
    """Find out whether rescoring helps on your data, and at what weight."""
    from phrasebreak.training import weights

    tuning = weights.tune(weights.read_utterances(Phraser.load(model), file))
    if as_json:
        console.print_json(tuning._asdict())
    else:
        console.print_text(_in_words(tuning))


def _in_words(tuning: "Tuning") -> str:
    low, high = tuning.held_out_interval
    least, most = (100 * gain for gain in tuning.gain_interval)
    if tuning.weight:
        advice = (
            f"Use --weight {tuning.weight:g}. The gain holds on utterances it was not tuned on."
        )
    else:
        advice = "Use --weight 0. Prosody shows no gain here that could not be chance."
    return (
        f"Word error rate on {tuning.utterances:,} utterances, {tuning.words:,} words\n"
        f"  Your scores alone        {tuning.baseline_wer:7.2%}\n"
        f"  With prosody, held out   {tuning.held_out_wer:7.2%}  ({low:.2%} to {high:.2%})\n"
        f"  Always the best rival    {tuning.oracle_wer:7.2%}\n"
        f"The gain is {least:+.2f} to {most:+.2f} points, with 95% confidence.\n{advice}"
    )
