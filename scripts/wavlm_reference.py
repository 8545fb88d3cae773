"""Write tiny random WavLM models, in the base and large layouts, with the hidden states that transformers gives.

Usage: wavlm_reference.py crates/dormouse-neural/tests/wavlm
It needs torch and transformers.
"""

import json
import sys
from pathlib import Path

import torch
from transformers import WavLMConfig, WavLMModel

# The first clip has frames further apart than the buckets reach; the second is shorter than the positional kernel.
CLIP_SAMPLES = [1700, 330]


def tiny(large: bool) -> WavLMModel:
    config = WavLMConfig(
        conv_dim=[6, 6, 5],
        conv_kernel=[10, 8, 4],
        conv_stride=[5, 4, 4],
        conv_bias=large,
        feat_extract_norm="layer" if large else "group",
        do_stable_layer_norm=large,
        hidden_size=8,
        intermediate_size=12,
        num_hidden_layers=2,
        num_attention_heads=2,
        num_conv_pos_embeddings=12,
        num_conv_pos_embedding_groups=2,
        num_buckets=12,
        max_bucket_distance=14,
    )
    model = WavLMModel(config).eval()
    # Fresh biases are zero and fresh gains one, which would hide their being mixed up or left out.
    for weights in model.parameters():
        weights.data.add_(0.3 * torch.randn_like(weights))
    return model


def case(model: WavLMModel, samples: int) -> dict[str, list[list[float]]]:
    clips = torch.randn(2, samples).round(decimals=2)
    with torch.no_grad():
        output = model(clips, output_hidden_states=True)
    # Versions differ in whether the last of these has passed through the large layout's final normalisation.
    states = [*output.hidden_states[:-1], output.last_hidden_state]
    return {
        "clips": [[round(value, 2) for value in clip] for clip in clips.tolist()],
        "states": [[round(value, 6) for value in state.flatten().tolist()] for state in states],
    }


def main() -> None:
    torch.manual_seed(1)
    for layout in ["base", "large"]:
        folder = Path(sys.argv[1], layout)
        model = tiny(layout == "large")
        model.save_pretrained(folder)
        cases = [case(model, samples) for samples in CLIP_SAMPLES]
        (folder / "expected.json").write_text(json.dumps(cases, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
