"""Each released name that has moved or retired, and what answers to it now.

A name is `module`, `module:name` or `module:Class.name`. A target that starts with `@` is given
today's value of the name, and returns what replaces it.
"""

ALIASES = {
    "api.service:RETRY_SOON": "api.queue:RETRY_SOON",
    "corpora.aligned:Unusable": "corpora.corpus:UnusableError",
    "predictors.base:Item": "pacing:Item",
    "predictors.base:in_batches": "pacing:in_batches",
    "text.abbreviations:full_stop": "compat.reading:full_stop",
    "text.reader:check_format": "text.formats:format_named",
    "text.simple": "compat.reading",
    "text.skipping:kinds": "text.formats:skipped_kinds",
    "training.neural.augmentation": "compat.augmentation",
    "training.neural.distil:blended": "compat.speech_only:blended",
    "training.neural.distil:fine_tune": "compat.speech_only:fine_tune",
    "training.neural.distil:label": "compat.speech_only:label",
    "training.neural.distil:teach": "compat.speech_only:teach",
    "training.neural.examples:augmented": "compat.augmentation:augmented",
    "training.neural.examples:batches": "compat.augmentation:batches",
    "training.neural.optimise:loss": "compat.speech_only:loss",
    "training.neural.optimise:predict": "compat.speech_only:predict",
    "training.neural.optimise:train": "compat.speech_only:train",
    "training.neural.speech_only": "compat.speech_only",
    "training.neural.student:Student.to_onnx": "compat.student:to_onnx",
    "transcripts": "compat.transcripts",
}
