"""A tiny Hugging Face encoder."""

import pytest


def write_encoder(folder, trees):
    """Two layers and 24 positions. Its subwords are the trees' words and their letters."""
    torch, transformers = pytest.importorskip("torch"), pytest.importorskip("transformers")
    words = {word for tree in trees for word in tree.words}
    letters = sorted(set("".join(words)))
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *sorted({*words, *letters})]
    pieces += [f"##{letter}" for letter in letters]
    (folder / "vocab.txt").write_text("\n".join(pieces), "utf-8")
    tokenizer = transformers.BertTokenizerFast.from_pretrained(folder, do_lower_case=False)
    tokenizer.save_pretrained(folder)
    torch.manual_seed(0)
    sizes = {"hidden_size": 32, "intermediate_size": 32, "max_position_embeddings": 24}
    config = transformers.BertConfig(
        vocab_size=len(pieces), num_hidden_layers=2, num_attention_heads=2, **sizes
    )
    transformers.BertModel(config).save_pretrained(folder)
    return folder
