"""What the labels of the annotation schemes stand for."""

from .errors import SettingsError
from .treebanks.schemes.labels import UNIVERSAL
from .treebanks.schemes.universal.words import TAGS


def _table(text: str) -> dict[str, str]:
    return dict(line.strip().split(" ", 1) for line in text.strip().splitlines())


_PENN_PHRASES = _table("""
    S clause
    SBAR clause with a conjunction or a wh-phrase before it
    SBARQ question with a wh-phrase
    SINV statement with the verb before the subject
    SQ yes-or-no question, or the clause in an SBARQ
    ADJP adjective phrase
    ADVP adverb phrase
    CONJP conjunction of several words
    FRAG fragment
    INTJ interjection
    LST list marker
    NAC modifier in a noun phrase that is no constituent elsewhere
    NML nominal modifier in a noun phrase
    NP noun phrase
    NX head of a complex noun phrase
    PP prepositional phrase
    PRN parenthetical
    PRT particle
    QP number of several words
    RRC reduced relative clause
    UCP coordination of unlike phrases
    VP verb phrase
    WHADJP adjective phrase with a wh-word
    WHADVP adverb phrase with a wh-word
    WHNP noun phrase with a wh-word
    WHPP prepositional phrase with a wh-word
    X unknown or unbracketable
    CAPTION caption
    CIT citation
    HEADING heading
    TITLE title
""")
_PENN_FUNCTIONS = _table("""
    ADV adverbial
    BNF beneficiary
    CLF cleft
    CLR closely related to the verb
    DIR direction
    DTV dative
    EXT extent
    HLN headline
    LGS logical subject of a passive
    LOC place
    MNR manner
    NOM used as a noun
    PRD predicate
    PRP purpose or reason
    PUT place that "put" requires
    SBJ subject
    TMP time
    TPC moved to the front
    TTL title
    VOC form of address
""")
_NEGRA_PHRASES = _table("""
    AA superlative with "am"
    AP adjective phrase
    AVP adverb phrase
    CAC coordinated adpositions
    CAP coordinated adjective phrases
    CAVP coordinated adverb phrases
    CCP coordinated complementizers
    CH chunk, such as foreign material
    CNP coordinated noun phrases
    CO coordination of unlike phrases
    CPP coordinated adpositional phrases
    CS coordinated sentences
    CVP coordinated verb phrases
    CVZ coordinated infinitives with "zu"
    DL direct speech with its frame
    ISU idiosyncratic unit
    MPN name of several words
    MTA adjective of several words
    NM number of several words
    NP noun phrase
    PN name of several words
    PP adpositional phrase
    QL quasi-language
    S sentence or finite clause
    VP non-finite verb phrase
    VZ infinitive with "zu"
""")
_NEGRA_FUNCTIONS = _table("""
    AC adposition
    ADC part of an adjective
    AG genitive attribute
    AMS measure of an adjective
    APP apposition
    AVC part of an adverb phrase
    CC complement of a comparison
    CD coordinating conjunction
    CJ conjunct
    CM conjunction of a comparison
    CP complementizer
    CVC part of a light verb construction
    DA dative
    DH frame of direct speech
    DM discourse marker
    EP expletive "es"
    GL genitive before the noun
    GR genitive after the noun
    HD head
    JU conjunction that opens a sentence
    MNR modifier after the noun
    MO modifier
    NG negation
    NK part of the noun kernel
    NMC part of a number
    OA accusative object
    OA2 second accusative object
    OC clausal object
    OG genitive object
    OP prepositional object
    PAR parenthetical
    PD predicate
    PG phrasal genitive
    PH placeholder
    PM particle such as "zu" or "am"
    PNC part of a name
    RC relative clause
    RE what a placeholder stands for
    RS reported speech
    SB subject
    SBP agent of a passive
    SP subject or predicate
    SVP separable verb prefix
    UC part of a unit
    VO form of address
""")
_ALPINO_PHRASES = _table("""
    ADVP adverb phrase
    AHI infinitive with "aan het"
    AP adjective phrase
    CONJ coordination
    CP clause with a subordinating conjunction
    DETP determiner phrase
    DU discourse unit
    INF bare infinitive phrase
    MWU unit of several words
    NP noun phrase
    OTI infinitive with "om te"
    PART particle phrase
    PP prepositional phrase
    PPART past participle phrase
    PPRES present participle phrase
    REL relative clause
    SMAIN main clause, with the verb second
    SSUB subordinate clause, with the verb last
    SV1 clause with the verb first
    SVAN clause with "van"
    TI infinitive with "te"
    WHQ main question with a wh-phrase
    WHREL free relative clause
    WHSUB embedded question with a wh-phrase
    adj adjective
    bw adverb
    let punctuation
    lid article
    n noun
    spec special token, such as a part of a name
    tsw interjection
    tw numeral
    vg conjunction
    vnw pronoun
    vz preposition
    ww verb
""")
_ALPINO_FUNCTIONS = _table("""
    app apposition
    body what follows a complementizer or a wh-phrase
    cmp complementizer
    cnj conjunct
    crd coordinating conjunction
    det determiner
    dlink discourse link
    dp part of a discourse unit
    hd head
    hdf second part of a circumposition
    ld complement of place or direction
    me complement of measure
    mod modifier
    mwp part of a unit of several words
    nucl main part of a discourse unit
    obcomp complement of a comparison
    obj1 direct object
    obj2 indirect object
    pc prepositional object
    pobj1 provisional direct object
    predc predicative complement
    predm secondary predicate
    rhd head of a relative clause
    sat satellite of a discourse unit
    se obligatory reflexive
    su subject
    sup provisional subject
    svp separable verb particle
    tag tag or interjection
    vc verbal complement
    whd head of a question
""")
_UNIVERSAL_PHRASES = {label: _PENN_PHRASES[label] for label in UNIVERSAL.head_children}
_UNIVERSAL_RELATIONS = _table("""
    acl clause that modifies a noun
    acl:relcl relative clause
    advcl adverbial clause
    advmod adverbial modifier
    amod adjectival modifier
    appos apposition
    aux auxiliary
    case adposition or other marker of case
    cc coordinating conjunction
    ccomp complement clause
    clf classifier
    compound part of a compound
    compound:prt verb particle
    conj conjunct
    cop copula
    csubj clausal subject
    dep unspecified relation
    det determiner
    discourse interjection or discourse particle
    dislocated dislocated element
    expl expletive
    fixed part of a fixed expression
    flat part of a name or another expression without a head
    goeswith part of a wrongly split word
    iobj indirect object
    list item of a list
    mark subordinating word
    nmod nominal modifier of a noun
    nmod:poss possessor
    nsubj nominal subject
    nsubj:pass nominal subject of a passive
    nummod numeric modifier
    obj direct object
    obl oblique nominal
    orphan dependent of a word that is left out
    parataxis loosely joined clause
    punct punctuation
    reparandum words that the speaker corrects
    root head of the sentence
    vocative vocative
    xcomp complement without a subject of its own
""")
_SCHEMES = {
    "penn": (_PENN_PHRASES, _PENN_FUNCTIONS),
    "negra": (_NEGRA_PHRASES, _NEGRA_FUNCTIONS),
    "alpino": (_ALPINO_PHRASES, _ALPINO_FUNCTIONS),
    "universal": (_UNIVERSAL_PHRASES, _UNIVERSAL_RELATIONS),
}
# spaCy explains tags, but in one table with those of other treebanks, relations and entities.
_TAGS = {
    "penn": """
        . , : `` '' "" $ # -LRB- -RRB- ADD AFX BES CC CD DT EX FW GW HVS HYPH IN JJ JJR JJS LS MD
        NFP NIL NN NNP NNPS NNS PDT POS PRP PRP$ RB RBR RBS RP SYM TO UH VB VBD VBG VBN VBP VBZ WDT
        WP WP$ WRB XX _SP
    """,
    "negra": """
        $( $, $. ADJA ADJD ADV APPO APPR APPRART APZR ART CARD FM ITJ KOKOM KON KOUI KOUS NE NN NNE
        PAV PDAT PDS PIAT PIDAT PIS PPER PPOSAT PPOSS PRELAT PRELS PRF PROAV PTKA PTKANT PTKNEG
        PTKVZ PTKZU PWAT PWAV PWS TRUNC VAFIN VAIMP VAINF VAPP VMFIN VMINF VMPP VVFIN VVIMP VVINF
        VVIZU VVPP XY _SP
    """,
    "universal": " ".join(TAGS),
}
_LANGUAGES = {"en": "penn", "de": "negra", "nl": "alpino"}


def explain(label: str | None, scheme: str | None = None) -> str | None:
    """Say what a phrase label, a grammatical function or a part-of-speech tag stands for.

    Args:
        label: Such as `SBAR`, `OA` or `obj1`. Penn's stacked functions, such as `LOC-PRD`, work.
        scheme: `penn`, `negra`, `alpino` or `universal`; or the language `en`, `de` or `nl`.
            Without one, you get every meaning that the label has, joined by semicolons.

    Returns:
        The meaning, or `None` for an unknown label and for no label.

    Examples:
        >>> explain("WHNP")
        'noun phrase with a wh-word'
        >>> explain("MNR", "de")
        'modifier after the noun'
    """
    from spacy.glossary import GLOSSARY

    names = list(_SCHEMES) if scheme is None else [_LANGUAGES.get(scheme, scheme)]
    if names[0] not in _SCHEMES:
        choices = ", ".join([*_SCHEMES, *_LANGUAGES])
        raise SettingsError(f"There is no scheme {scheme!r}. Choose from: {choices}.")
    if label is None:
        return None
    found = [table[label] for name in names for table in _SCHEMES[name] if label in table]
    parts, penn = label.split("-"), _PENN_PHRASES | _PENN_FUNCTIONS
    if "penn" in names and len(parts) > 1 and all(part in penn for part in parts):
        found.append(", ".join(penn[part] for part in parts))
    relation, _, subtype = label.partition(":")
    if "universal" in names and not found and subtype and relation in _UNIVERSAL_RELATIONS:
        found.append(f"{_UNIVERSAL_RELATIONS[relation]} ({subtype})")
    if label == "ROOT":
        found.append("the whole sentence")
    is_tag = any(label in _TAGS.get(name, "").split() for name in names)
    if label in GLOSSARY and (is_tag or (scheme is None and not found)):
        found.append(GLOSSARY[label])
    return "; ".join(dict.fromkeys(found)) or None
