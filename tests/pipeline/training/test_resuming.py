"""`train --resume`"""

import shutil
from contextlib import contextmanager

import pytest
from transformer_samples import write_encoder
from typer.testing import CliRunner

from spacy_disco.cli import app
from spacy_disco.cli._training import train_and_save
from spacy_disco.errors import ModelError, SettingsError
from spacy_disco.pipeline import batch
from spacy_disco.pipeline.training.resuming import Checkpoint
from spacy_disco.treebanks import write_treebank

SMALL = ["width=16", "depth=1", "hidden_width=16", "epochs=4", "learn_rate=0.02"]
NEURAL = ["preset=neural", "embed_width=16", *SMALL]


@contextmanager
def interrupted_after(last_epoch):
    save = Checkpoint.save

    def save_and_stop(self, epoch, *state):
        save(self, epoch, *state)
        if epoch == last_epoch:
            raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Checkpoint, "save", save_and_stop)
        yield


def model_in(folder):
    """It has the checksums of an encoder's files too."""
    return (folder / "disco_parser" / "model.bin").read_bytes()


@pytest.mark.parametrize(
    "kind", ["neural", "transformer-words", "transformer-none", "transformer-all"]
)
def test_a_resumed_run_gives_the_same_model(gold, tmp_path, capsys, kind):
    settings = NEURAL
    if kind != "neural":
        encoder = write_encoder(tmp_path, gold[:12])
        settings = ["preset=transformer", f"encoder={encoder}", f"freeze={kind[12:]}", *SMALL]
    run = gold[:12], [], "de", settings
    train_and_save(*run, tmp_path / "whole")
    whole = capsys.readouterr().err
    with interrupted_after(1):
        train_and_save(*run, tmp_path / "parts")
    with interrupted_after(2):
        train_and_save(*run, tmp_path / "parts", resume=True)
    assert model_in(tmp_path / "parts") != model_in(tmp_path / "whole")
    capsys.readouterr()
    train_and_save(*run, tmp_path / "parts", resume=True)
    assert model_in(tmp_path / "parts") == model_in(tmp_path / "whole")
    lines = capsys.readouterr().err.splitlines()
    assert lines[0] == "Resuming after epoch 2."
    assert lines[1:3] == [line for line in whole.splitlines() if line.startswith("Epoch")][2:]
    assert not list(tmp_path.glob("*.disco-checkpoint"))


def test_a_transformer_that_has_changed_is_refused(gold, tmp_path):
    encoder = write_encoder(tmp_path, gold[:4])
    run = gold[:4], [], "de", ["preset=transformer", f"encoder={encoder}", *SMALL]
    with interrupted_after(1):
        train_and_save(*run, tmp_path / "model")
    write_encoder(tmp_path, gold[:8])
    with pytest.raises(ModelError, match="the pretrained encoder has changed"):
        train_and_save(*run, tmp_path / "model", resume=True)


def test_the_best_epoch_stays_if_it_came_before_the_interruption(gold, tmp_path, monkeypatch):
    score, f1 = batch.score_pipeline, iter([50, 70, 60, 65])
    monkeypatch.setattr(batch, "score_pipeline", lambda *given: score(*given) | {"f1": next(f1)})
    run = gold[:6], gold[6:8], "de", NEURAL, tmp_path / "model"
    with interrupted_after(2):
        train_and_save(*run)
    best = model_in(tmp_path / "model")
    train_and_save(*run, resume=True)
    assert model_in(tmp_path / "model") == best
    assert not list(f1)


@pytest.fixture
def stopped(gold, tmp_path):
    with interrupted_after(1):
        train_and_save(gold[:6], [], "de", NEURAL, tmp_path / "model")
    return tmp_path / "model"


def test_other_data_or_settings_are_refused(gold, stopped):
    relabelled = [tree.copy() for tree in gold[:6]]
    relabelled[3].leaves[0].label = "XY"
    before = model_in(stopped)
    for trees, dev, lang, more, message in [
        (gold[:7], [], "de", [], "it had 6 training trees, and now has 7"),
        (gold[5::-1], [], "de", [], "its training trees were others, or in another order"),
        (relabelled, [], "de", [], "its training trees were others"),
        (gold[:6], gold[6:8], "de", [], "it had 0 dev trees, and now has 2"),
        (gold[:6], [], "nl", [], 'its language was "de", and is now "nl"'),
        (gold[:6], [], "de", ["epochs=5"], "its epochs was 4, and is now 5"),
        (gold[:6], [], "de", ["width=32"], "its width was 16, and is now 32"),
        (gold[:6], [], "de", ["seed=1"], "its seed was 0, and is now 1"),
        (gold[:6], [], "de", ["threshold=0.1"], "its threshold was null, and is now 0.1"),
    ]:
        with pytest.raises(SettingsError, match=message):
            train_and_save(trees, dev, lang, [*NEURAL, *more], stopped, resume=True)
    assert model_in(stopped) == before
    # A default that is spelled out is no difference.
    train_and_save(gold[:6], [], "de", [*NEURAL, "seed=0", "dropout=0.35"], stopped, resume=True)


def test_what_cannot_be_resumed(gold, stopped):
    run, file = (gold[:6], [], "de", NEURAL, stopped), Checkpoint(stopped).file
    data = file.read_bytes()
    file.write_bytes(data[:-1])
    with pytest.raises(ModelError, match=r"model\.disco-checkpoint is damaged"):
        train_and_save(*run, resume=True)
    file.unlink()
    with pytest.raises(SettingsError, match="nothing to resume"):
        train_and_save(*run, resume=True)
    file.write_bytes(data)
    shutil.rmtree(stopped)
    with pytest.raises(ModelError, match="is missing, and had the best epoch"):
        train_and_save(*run, resume=True)
    with pytest.raises(SettingsError, match="only for the presets neural and transformer"):
        train_and_save(gold[:6], [], "de", [], stopped, resume=True)


def test_a_new_run_drops_the_old_checkpoint(gold, stopped, capsys):
    train_and_save(gold[:6], [], "de", [], stopped)
    assert "--resume" in capsys.readouterr().err
    assert not Checkpoint(stopped).file.exists()


def test_the_option_starts_a_run_that_has_not_begun(gold, stopped, tmp_path):
    write_treebank(gold[:6], tmp_path / "trees.export", "export")
    arguments = ["train", str(tmp_path / "trees.export"), "--lang", "de", "--resume"]
    arguments += [f"--set={setting}" for setting in NEURAL]
    for output in (stopped, tmp_path / "new"):
        result = CliRunner().invoke(app, [*arguments, "--output", str(output)])
        assert result.exit_code == 0, result.exception
        assert ("Resuming after epoch 1" in result.output) == (output == stopped)
    assert model_in(stopped) == model_in(tmp_path / "new")
