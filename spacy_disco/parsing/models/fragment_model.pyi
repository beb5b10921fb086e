from ...grammars.dop.fragments import FragmentGrammar
from ...grammars.lcfrs import Lcfrs
from .model import Model

class FragmentIndex:
    def __init__(self, fragments: FragmentGrammar, grammar: Lcfrs) -> None: ...

class FragmentModel(Model):
    def __init__(self, index: FragmentIndex) -> None: ...
