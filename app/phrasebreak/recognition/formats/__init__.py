"""One reader for each recogniser's files.

A JSON reader has a `NAME`, says whether it `recognises` an object, can `read` a file's objects, and
tells users what to do `FOR_WORD_TIMES`.
"""
