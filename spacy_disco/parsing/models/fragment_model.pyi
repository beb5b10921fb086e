from .fragment_index import FragmentIndex
from .model import Model

class FragmentModel(Model):
    def __init__(self, index: FragmentIndex) -> None: ...
