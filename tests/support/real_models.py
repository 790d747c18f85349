"""SmolLM2 as a GGUF file, made once from its maker's own weights on Hugging Face."""

import json
import os
import struct
from pathlib import Path

import gguf
import numpy as np
from huggingface_hub import snapshot_download

FOLDER = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "parley-tests"
QUANTISED_AS = {"135M": "Q8_0", "360M": "Q8_0", "1.7B": "Q4_0"}
_SIZES = {
    "context_length": "max_position_embeddings",
    "embedding_length": "hidden_size",
    "feed_forward_length": "intermediate_size",
    "block_count": "num_hidden_layers",
    "head_count": "num_attention_heads",
    "head_count_kv": "num_key_value_heads",
    "rope_freq_base": "rope_theta",
    "layer_norm_rms_eps": "rms_norm_eps",
}


def smollm2(size):
    name = f"SmolLM2-{size}-Instruct"
    path = FOLDER / f"{name}-{QUANTISED_AS[size]}.gguf"
    if not path.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        wanted = ["config.json", "tokenizer.json", "tokenizer_config.json", "model.safetensors"]
        weights = Path(snapshot_download(f"HuggingFaceTB/{name}", allow_patterns=wanted))
        unfinished = path.with_suffix(f".{os.getpid()}.part")
        _convert(weights, unfinished, gguf.GGMLQuantizationType[QUANTISED_AS[size]])
        unfinished.rename(path)
    return path


def _convert(folder, out, kind):
    config = json.loads((folder / "config.json").read_text())
    writer = gguf.GGUFWriter(out, "llama")
    for ours, theirs in _SIZES.items():
        getattr(writer, f"add_{ours}")(config[theirs])
    _add_vocabulary(writer, folder)
    head_size = config["hidden_size"] // config["num_attention_heads"]
    renaming = gguf.TensorNameMap(gguf.MODEL_ARCH.LLAMA, config["num_hidden_layers"])
    for name, tensor in _tensors(folder / "model.safetensors"):
        new_name = renaming.get_name(name, try_suffixes=[".weight"])
        if "attn_q" in new_name or "attn_k" in new_name:
            tensor = tensor[_paired_rows(len(tensor), head_size)]
        if tensor.ndim == 1:
            writer.add_tensor(new_name, tensor)
        else:
            own = gguf.GGMLQuantizationType.Q8_0 if "token_embd" in new_name else kind
            writer.add_tensor(new_name, gguf.quantize(tensor, own), raw_dtype=own)
    for step in ("write_header_to_file", "write_kv_data_to_file", "write_tensors_to_file", "close"):
        getattr(writer, step)()


def _add_vocabulary(writer, folder):
    tokenizer = json.loads((folder / "tokenizer.json").read_text())
    by_number = {number: token for token, number in tokenizer["model"]["vocab"].items()}
    kinds = [gguf.TokenType.NORMAL] * len(by_number)
    for added in tokenizer["added_tokens"]:
        kinds[added["id"]] = gguf.TokenType.CONTROL
    writer.add_tokenizer_model("gpt2")
    writer.add_tokenizer_pre("smollm")
    writer.add_token_list([by_number[number] for number in range(len(by_number))])
    writer.add_token_types(kinds)
    gguf.SpecialVocab(folder, load_merges=True).add_to_gguf(writer, quiet=True)


def _tensors(path):
    """A safetensors file of bfloat16, which NumPy lacks: each number is the upper half of a float32."""
    with path.open("rb") as file:
        (length,) = struct.unpack("<Q", file.read(8))
        index = json.loads(file.read(length))
        index.pop("__metadata__", None)
        for name, where in index.items():
            file.seek(8 + length + where["data_offsets"][0])
            halves = np.zeros((*where["shape"], 2), "<u2")
            halves[..., 1] = np.fromfile(file, "<u2", halves.size // 2).reshape(where["shape"])
            yield name, halves.view("<f4")[..., 0]


def _paired_rows(rows, head_size):
    """Hugging Face rotates row i of a head with row i + half, and llama.cpp rotates neighbours."""
    half = head_size // 2
    return [head + row + later for head in range(0, rows, head_size) for row in range(half) for later in (0, half)]
