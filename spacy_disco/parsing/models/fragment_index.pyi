from ...grammars.dop.fragments import FragmentGrammar
from ...grammars.lcfrs import Lcfrs

class FragmentIndex:
    def __init__(self, fragments: FragmentGrammar, grammar: Lcfrs) -> None: ...
