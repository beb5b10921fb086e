"""A Hugging Face model behind thinc's interface. NumPy arrays go in and out, on any device."""

import shutil
import tempfile
import warnings
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from itertools import chain, pairwise
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np
import srsly
import torch
import transformers
from huggingface_hub import utils as hub
from thinc.api import Optimizer, Shim

from ....errors import ModelError, SettingsError
from ..layers.affine import Array
from .subwords import Subwords
from .windows import Window, batches, windows

_DECAY = 0.01
"""The usual one for fine-tuning. The setting `weight_decay` is for our own layers."""
_running = Lock()
"""A fast tokenizer and a module's training flag serve one thread at a time."""
_left_out: ContextVar[Shim | None] = ContextVar("left_out", default=None)


def device() -> torch.device:
    return torch.device("cuda" if torch.cuda.is_available() else "cpu")


def has_bfloat16(place: torch.device) -> bool:
    """PyTorch would emulate it anywhere else, which gains nothing."""
    if place.type == "cuda":
        return torch.cuda.get_device_capability(place)[0] >= 8
    # It is private, so a PyTorch without it gets float32.
    is_supported = getattr(torch.cpu, "_is_avx512_bf16_supported", None)
    return is_supported is not None and is_supported()


def rate_factor_for(width: int) -> float:
    """Through two points that train well: 0.1 at a width of 384, and 0.025 at 768."""
    return 0.1 * min(384 / width, 1) ** 2


class PretrainedShim(Shim):
    """Gives each word the mean of its subwords' vectors."""

    def __init__(self, freeze: str, learn_rate_factor: float | None) -> None:
        super().__init__(None)
        self._freeze, self._learn_rate_factor = freeze, learn_rate_factor
        self._is_as_fetched = False
        self.wants_bfloat16 = False
        """For parsing. Training always multiplies in it, where the hardware can."""

    @property
    def width(self) -> int:
        return self._model.config.hidden_size

    @property
    def rate_factor(self) -> float:
        if self._learn_rate_factor is None:
            return rate_factor_for(self.width)
        return self._learn_rate_factor

    def fetch(self, name: str, layers: int | None) -> None:
        if self._is_as_fetched:
            return
        folder = Path(name).expanduser()
        try:
            self._open(str(folder) if folder.is_dir() else name, layers)
        except SettingsError:
            raise
        except (OSError, ValueError, ImportError) as error:
            raise ModelError(
                f"The encoder {name} cannot be loaded. Give a model's name on huggingface.co, "
                f"or its folder. {' '.join(str(error).split())}"
            ) from error
        self._is_as_fetched = True

    def _open(self, source: str, layers: int | None = None) -> None:
        with _quiet():
            config = transformers.AutoConfig.from_pretrained(source)
            if layers and layers > config.num_hidden_layers:
                raise SettingsError(
                    f"The setting encoder_layers cannot be {layers}. "
                    f"{source} has only {config.num_hidden_layers}."
                )
            if layers:
                config.num_hidden_layers = layers
            tokenizer = transformers.AutoTokenizer.from_pretrained(source, add_prefix_space=True)
            model = transformers.AutoModel.from_pretrained(source, config=config)
        # They may still be mapped from a file, which the next save removes.
        for weights in model.parameters():
            weights.data = weights.data.to(torch.float32, copy=True)
        for buffer in model.buffers():
            buffer.data = buffer.data.clone()
        self._model, self._subwords = model.to(device()), Subwords(tokenizer, config)
        model.requires_grad_(self._freeze != "all")
        model.get_input_embeddings().requires_grad_(self._freeze == "none")
        self._optimizer = None

    def __call__(
        self, inputs: tuple[Sequence[str], np.ndarray], is_train: bool
    ) -> tuple[Array, Callable[[Array], list]]:
        words, lengths = inputs
        if not words:
            return np.zeros((0, self.width), np.float32), lambda dY: []
        learns = is_train and self._freeze != "all"
        place, precision = self._model.device, nullcontext()
        if (is_train or self.wants_bfloat16) and has_bfloat16(place):
            precision = torch.autocast(place.type, torch.bfloat16)
        with _running, torch.set_grad_enabled(learns), precision:
            self._model.train(learns)
            vectors = self._word_vectors(self._subwords(words), lengths)

        def backprop(dY: Array) -> list:
            if learns:
                vectors.backward(torch.as_tensor(dY, device=vectors.device))
            return []

        return vectors.detach().cpu().numpy(), backprop

    def _word_vectors(self, pieces: list[list[int]], lengths: np.ndarray) -> torch.Tensor:
        ids, sizes = list(chain.from_iterable(pieces)), np.array(list(map(len, pieces)))
        owners = np.repeat(np.arange(len(pieces)), sizes)
        ends = np.r_[0, sizes.cumsum()][np.r_[0, lengths.cumsum()]].tolist()
        cut = [
            w for bounds in pairwise(ends) for w in windows(range(*bounds), self._subwords.limit)
        ]
        place = self._model.device
        sums = torch.zeros(len(pieces), self.width, device=place)
        for batch in batches(cut):
            words = torch.tensor(owners[[i for window in batch for i in window.kept]], device=place)
            sums.index_add_(0, words, self._kept_vectors(ids, batch).float())
        return sums / torch.tensor(sizes, device=place)[:, None]

    def _kept_vectors(self, ids: list[int], batch: list[Window]) -> torch.Tensor:
        opening, closing = self._subwords.opening, self._subwords.closing
        shape = len(batch), len(opening) + len(batch[0].read) + len(closing)
        rows = np.full(shape, self._subwords.padding, np.int64)
        is_read, is_kept = np.zeros(shape, np.int64), np.zeros(shape, bool)
        for number, (read, kept) in enumerate(batch):
            row, first = opening + ids[read.start : read.stop] + closing, len(opening) - read.start
            rows[number, : len(row)], is_read[number, : len(row)] = row, 1
            is_kept[number, first + kept.start : first + kept.stop] = True
        model = self._model
        encoder = model.get_encoder() if getattr(model.config, "is_encoder_decoder", 0) else model
        inputs, mask, chosen = (
            torch.tensor(array, device=model.device) for array in (rows, is_read, is_kept)
        )
        return encoder(input_ids=inputs, attention_mask=mask).last_hidden_state[chosen]

    def finish_update(self, optimizer: Optimizer) -> None:
        """PyTorch's own Adam is faster than thinc's. It follows the schedule of the latter."""
        learning = self._learning()
        if not learning:
            return
        self._optimizer = self._optimizer or _adam(learning)
        self._optimizer.param_groups[0]["lr"] = optimizer.learn_rate * self.rate_factor
        if optimizer.grad_clip:
            torch.nn.utils.clip_grad_norm_(learning, optimizer.grad_clip)
        self._optimizer.step()
        self._optimizer.zero_grad()
        self._is_as_fetched = False

    def _learning(self) -> list[torch.Tensor]:
        return [weights for weights in self._model.parameters() if weights.requires_grad]

    def snapshot(self) -> dict[str, Any]:
        """The state of training. Frozen weights will be fetched again, and are left out."""
        states = self._optimizer.state_dict()["state"] if self._optimizer else {}
        return {
            "frozen": self._frozen_checksum(),
            "weights": list(map(_array, self._learning())),
            "adam": [
                (place, float(state["step"]), _array(state["exp_avg"]), _array(state["exp_avg_sq"]))
                for place, state in states.items()
            ],
            "random": _array(self._generator().get_rng_state()),
        }

    def restore(self, snapshot: dict[str, Any]) -> None:
        learning = self._learning()
        shapes = [array.shape for array in snapshot["weights"]]
        has_shapes = shapes == [weights.shape for weights in learning]
        if not has_shapes or snapshot["frozen"] != self._frozen_checksum():
            raise ValueError("the pretrained encoder has changed")
        for weights, array in zip(learning, snapshot["weights"], strict=True):
            weights.data.copy_(torch.tensor(array))
        if learning:
            self._optimizer = _adam(learning)
            states = {}
            for place, *values in snapshot["adam"]:
                tensors = map(torch.tensor, values)
                states[place] = dict(zip(("step", "exp_avg", "exp_avg_sq"), tensors, strict=True))
            self._optimizer.load_state_dict(self._optimizer.state_dict() | {"state": states})
        generator, state = self._generator(), torch.tensor(snapshot["random"])
        if state.shape == generator.get_rng_state().shape:  # Not after a move to or from a GPU.
            generator.set_rng_state(state)
        self._is_as_fetched = False

    def _frozen_checksum(self) -> int:
        """The table of words stands for all. A pooler may be drawn at random on each fetch."""
        table = self._model.get_input_embeddings().weight
        return 0 if table.requires_grad else zlib.crc32(_array(table).data)

    def _generator(self) -> Any:
        """The module whose random numbers dropout takes."""
        return torch.cuda if self._model.device.type == "cuda" else torch

    def save(self, folder: Path) -> list[Path]:
        """The files of `save_pretrained`, which later versions of its library go on reading."""
        with _quiet():
            self._model.save_pretrained(folder)
            self._subwords.tokenizer.save_pretrained(folder)
        files = sorted(filter(Path.is_file, folder.iterdir()))
        for file in files:  # safetensors lets only the owner read its file.
            shutil.copymode(folder / "config.json", file)
        return files

    def load(self, folder: Path) -> None:
        self._open(str(folder))
        self._is_as_fetched = False

    def load_contents(self, files: dict[str, Any]) -> None:
        """Empties `files`, so that each is freed as soon as it is written."""
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            for name in list(files):
                Path(folder, Path(name).name).write_bytes(files.pop(name))
            self.load(Path(folder))

    @contextmanager
    def left_out(self) -> Iterator[None]:
        """For one who stores the files apart: thinc's `to_bytes` cannot pass over a shim."""
        token = _left_out.set(self)
        try:
            yield
        finally:
            _left_out.reset(token)

    def to_bytes(self) -> bytes:
        if self._model is None or _left_out.get() is self:
            return srsly.msgpack_dumps({})
        with tempfile.TemporaryDirectory() as folder:
            files = self.save(Path(folder))
            return srsly.msgpack_dumps({file.name: file.read_bytes() for file in files})

    def from_bytes(self, data: bytes) -> "PretrainedShim":
        files: Any = srsly.msgpack_loads(data)
        if files:
            self.load_contents(files)
        return self


def _adam(learning: list[torch.Tensor]) -> torch.optim.Optimizer:
    return torch.optim.AdamW(learning, weight_decay=_DECAY, fused=True)


def _array(tensor: torch.Tensor) -> np.ndarray:
    return tensor.detach().cpu().numpy()


@contextmanager
def _quiet() -> Iterator[None]:
    """No bar for each load and save, and no list of the layers that were left out on purpose.

    A download keeps its bar, although the switch of transformers is the hub's too.
    """
    logging = transformers.utils.logging
    level, has_bars = logging.get_verbosity(), logging.is_progress_bar_enabled()
    shows_downloads = not hub.are_progress_bars_disabled()
    logging.set_verbosity_error()
    if has_bars:
        with warnings.catch_warnings():  # The hub objects if the environment asks for its bars.
            warnings.simplefilter("ignore")
            logging.disable_progress_bar()
    if shows_downloads:
        hub.enable_progress_bars()
    try:
        yield
    finally:
        logging.set_verbosity(level)
        if has_bars:
            logging.enable_progress_bar()
        if not shows_downloads:
            hub.disable_progress_bars()
