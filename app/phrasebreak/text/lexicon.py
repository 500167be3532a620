"""All the English that the reader knows, apart from what it learned (see `usage` and `lines`)."""

import re

from phrasebreak.text.document import Sentence


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# Function words, in the classes of Ostendorf and Veilleux (1994, section 3.2).
CONJUNCTIONS = word_set(
    """and or but nor yet so if because although though while whilst whereas unless whether than
    that when whenever where wherever why how as until till since lest which who whom whose whoever
    whichever whatever"""
)
AUXILIARIES = word_set(
    """am is are was were be been being have has had having do does did will would shall should can
    cannot could may might must ought ain't won't can't shan't"""
)
DETERMINERS = word_set(
    "a an the this these those my your his her its our their thy another each every"
)
PREPOSITIONS = word_set(
    """aboard about above across after against along amid among amongst around at before behind
    below beneath beside besides between beyond by despite down during except for from in inside
    into like near of off on onto out outside over per through throughout to toward towards under
    underneath unlike unto up upon versus via with within without"""
)
PRONOUNS = word_set(
    """i me mine myself you yours yourself yourselves he him himself she hers herself it itself we
    us ours ourselves they them theirs themselves thou thee ye what there someone somebody something
    anyone anybody anything everyone everybody everything nobody nothing"""
)
GENERAL = word_set(
    """not no ever never now all any both few many more most much neither either none several some
    such also just only quite rather then too very even here"""
)

FUNCTION_CLASSES = {
    word: name
    for name, words in (
        ("general", GENERAL),
        ("pronoun", PRONOUNS),
        ("preposition", PREPOSITIONS),
        ("determiner", DETERMINERS),
        ("auxiliary", AUXILIARIES),
        ("conjunction", CONJUNCTIONS),
    )
    for word in words
}
CONTENT_CLASSES = frozenset({"proper", "content"})
FIRST_PERSON, THE, NO = "I", "the", "no"
THIRD_PERSONS = word_set("He She")
BEFORE_CLITIC = re.compile(r"(?i)(?<=.)(?=(?:n't|'s|'re|'ve|'ll|'d|'m)$)")

# Abbreviations, and the words around them.
PREFIXES = word_set(
    "mr mrs ms mx messrs mme mlle e.g i.e eg ie cf viz vs v approx ca incl excl esp a.k.a"
)
TITLES = word_set(
    """dr drs prof st ste mt ft rev revd fr hon pres gov sen rep gen col maj capt cpt lt lieut sgt
    cpl pvt adm cmdr brig supt insp det amb atty msgr asst assoc sra"""
)
STREETS = word_set("st dr")
"""Titles before a name, and streets after one."""
HALVES_OF_A_DAY = word_set("a.m p.m am pm")
TIME = "time"
MONTHS = word_set("jan feb mar apr jun jul aug sep sept oct nov dec")
NUMBERED = MONTHS | word_set(
    """no nos nr fig figs vol vols p pp ch chap sec sect art para eq eqn ref ex ext tel rm apt op
    nº est c rs pt ver fl ps"""
)
NAME_PARTS = word_set(
    """inc ltd co corp bros jr sr esq dept univ assn inst ave blvd rd ln hwy sq calif fla colo conn
    mich minn tenn ariz okla wis ph.d al"""
)
MEASURES = word_set(
    """lb lbs oz fl gal qt qts pt doz pkg tsp tsps tbs tbsp tbsps c g kg ml km cm mm in ft mi yd yds
    hr hrs min mins sec secs yr yrs"""
)
PHRASE_ENDINGS = MONTHS | word_set(
    """etc a.m p.m mph misc max min avg ed eds ibid mon tue tues wed thu thur thurs fri sat sun"""
)
ORDINARY_WORDS = word_set("rep gen rev hon sen max ed mar sat sun wed sec min jan in gal")
BEFORE_AN_ANSWER = word_set("is was said say says or voted answered replied a")
AFTER_A_TIME = MONTHS | word_set(
    """monday tuesday wednesday thursday friday saturday sunday january february march april june
    july august september october november december eastern central pacific mountain local"""
)
LETTERED = word_set(
    """plan vitamin option grade type section appendix annex exhibit figure table group class model
    gate room row block part phase series team letter point hepatitis version platform level size
    building drive door form seat route lot wing bay zone terminal aisle unit column category
    schedule"""
)
SUBJECTS = word_set("i you he she it we they there the this these those my our his her their")
OPENING_WORDS = frozenset(FUNCTION_CLASSES) - {"will", "may"} | word_set(
    """however meanwhile still instead later today tomorrow yesterday next finally first please let
    yes thus therefore otherwise perhaps maybe sometimes soon once again afterwards luckily sadly
    unfortunately one other others people thanks well"""
)
CLAUSE_SIGNS = AUXILIARIES | DETERMINERS | PRONOUNS | {"well", "until"}
BARE_SUBJECTS = SUBJECTS - {THE}
ABBREVIATIONS = PREFIXES | TITLES | NUMBERED | NAME_PARTS | MEASURES | PHRASE_ENDINGS
NOT_SHORTENED = word_set("V MS CA C G")
"""In capitals these are numerals, letters and acronyms."""
UNITS_LIKE_PREFIXES = word_set("ms")
MEASURE_PREFIXES = word_set("fl sq cu")
LIST_ENDINGS = word_set("etc")
LIFE_EVENTS = word_set("b d c r m")
"""Born, died, circa, reigned and married, before a date."""
COMPASS_POINTS = word_set("N S E W")
CONTRACTED = re.compile(r"(?!hmm)[b-df-hj-np-tv-xz]{2,5}|govt|intl|natl|appt|acct")
"""A word that has lost its vowels."""

# Dialogue, lines and lists.
SPEECH_VERBS = word_set(
    """said says asked asks cried shouted replied whispered called exclaimed yelled answered
    demanded wondered muttered added screamed snapped inquired enquired murmured roared hissed
    growled barked bellowed gasped begged pleaded urged warned ordered insisted protested repeated
    continued interrupted suggested offered echoed retorted shrieked squealed stammered groaned
    sobbed wailed panted breathed teased hollered ventured prompted pressed persisted queried
    blurted announced declared commanded agreed answers replies shouts whispers yells calls cries
    wonders demands snaps mutters"""
)
ADVERB_ENDING = "ly"
COMMON_TITLES = word_set("Mr Mrs Ms Dr St")
LINKING_WORDS = (CONJUNCTIONS | PREPOSITIONS | AUXILIARIES) - word_set("how why will may about")
"""These start a line of verse far more often than a heading or an item."""
NEVER_LAST = word_set("a an the of and or but my your our their its than Mr Mrs")
TAKES_A_NUMBER = PREPOSITIONS | word_set(
    "is was a the step page level number version figure table chapter section"
)
DIVISIONS = word_set("chapter part book section act scene prologue epilogue appendix")
LIST_LINKS = word_set("and or")
SUSPENDING = word_set("and or to")
"""`pre-` before one of these is a word of its own."""
PAIRING = SUSPENDING | word_set("nor as but through versus vs than rather &")
WORD_PREFIXES = word_set("non pre post anti pro co re un sub semi mid multi ex inter micro macro")
PAGE = "page"
PAGE_LABEL = rf"(?:(?i:{PAGE}) )?\d{{1,4}}(?: ?(?:of|/) ?\d{{1,4}})?"
EDITORS_NOTE = (
    r"(?!(?:a[mnst]|b[ey]|[dgnst]o|[hmw]e|i[fnst]|my|o[fnr]|u[ps])\b)[a-z]{1,2}"
    r"|(?i:note|nb|ref) ?\d{1,3}|[a-z ]{2,24} (?:needed|verification|link)"
    r"|(?:dubious|disputed)[a-z –-]{0,12}|edit|update"
)
NOTES = word_set(
    """sic see emphasis original laughs laughter laughing chuckles sighs coughs gasps applause
    cheering music noise silence pause pauses inaudible unintelligible indistinct crosstalk
    redacted deleted translated pictured"""
)
"""Words in square brackets that comment on a text, and are no part of it."""
ACTING = re.compile(r"(?:s|ing)(?<!ss)(?<!us)(?<!ways)$")
"""The verb that opens a stage direction."""

# Symbols and ranges.
BEFORE_A_KEY = word_set("press pressing dial hit enter type tap the an by with")
BETWEEN_KEYS = word_set("or and then")
SYMBOL_NAMES = word_set("key button symbol sign character operator")
NAVIGATING = word_set("go open tap click choose select navigate under menu settings")
SCALES = AFTER_A_TIME | word_set(
    """may mon tue tues wed thu thur thurs fri sat sun am pm a.m p.m noon midnight dawn dusk spring
    summer autumn winter north south east west"""
)
ONE_LETTER_WORDS = word_set("A I")
DIGIT_WORDS = word_set("zero oh one two three four five six seven eight nine double triple")

# What recognisers write.
HESITATION = re.compile(r"(?i)\W*(u+h+m*|u+m+|erm?|hmm+|mm+)\W*")
NUMBER = re.compile(
    r"(?i)\d$|^(?:one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|hundred|thousand"
    r"|(?:twen|thir|for|four|fif|six|seven|eigh|nine)(?:ty|teen)(?:-\w+)?)$"
)
HESITATION_IS_A_WORD_AFTER = {"mm": NUMBER, "er": re.compile(r"(?i)^(?:the|an)$")}

# Common words of other languages in the Latin alphabet that English does not share.
FOREIGN_WORDS = word_set(
    """le la les des une est et dans que qui pas nous vous je il elle sur avec du au mais sont el
    los las una es y en por para con pero muy del se der die das und ist nicht ein eine mit ich wir
    sie auf dem zu auch che di non sono gli della ma het een niet op ik zijn uma não com em os och
    att är det jag og ikke nie się jest bir ve de un"""
)


def base_of(form: str) -> str:
    """A contraction's first word."""
    return form.removesuffix("n't").partition("'")[0]


def function_class(form: str) -> str | None:
    """The class of a function word. A contraction has the class of its base word."""
    return FUNCTION_CLASSES.get(form) or FUNCTION_CLASSES.get(base_of(form))


def word_classes(sentence: Sentence) -> list[str]:
    """Each word's function class, or `proper` for a capital inside the sentence, or `content`."""
    return [
        function_class(form)
        or ("proper" if at and core[0].isupper() and not core.isupper() else "content")
        for at, (form, core) in enumerate(zip(sentence.forms, sentence.cores, strict=True))
    ]
