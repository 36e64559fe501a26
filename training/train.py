"""Trains the picker's network on random records, and writes its weights; see README.md beside this file."""

import argparse
import multiprocessing
import time
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from mintrop.picking.automatic.features import BLOCK, POLARITY, SIDE, SWINGS
from mintrop.picking.automatic.network import forward, load_weights
from records import example

SHAPES = [
    (24, 160, 16),
    (24, 256, 12),
    (24, 192, 12),
    (24, 352, 8),
    (48, 192, 8),
    (12, 160, 24),
    (48, 320, 4),
    (64, 288, 4),
    (24, 128, 20),
    (96, 256, 3),
    (8, 128, 24),
    (24, 544, 5),
]
"""The traces, steps and gathers of each kind of batch."""

POOL, USES = 1000, 3
"""Batches are made this many at a time, and each is used this often, mirrored or turned over."""

SETTLED = 1.7
"""The length at which the optimiser's steps and its weight decay leave each output's kernel."""

Batch = tuple[np.ndarray, np.ndarray]


class Network(nn.Module):
    """The layers of `mintrop.picking.automatic.network`, with the batch normalisation that is folded into them."""

    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.ModuleDict()
        for name, (given, made, size, stride) in {
            "enter": (32, 32, (1, 3), 1),
            "down0": (32, 32, (3, 3), 1),
            "to1": (32, 48, (3, 3), (1, 2)),
            "down1": (48, 48, (3, 3), 1),
            "to2": (48, 64, (3, 3), 2),
            "down2": (64, 64, (3, 3), 1),
            "to3": (64, 64, (3, 3), 2),
            "down3": (64, 64, (3, 3), 1),
            "context": (256, 64, (1, 1), 1),
            "across": (64, 64, (7, 1), 1),
            "up3": (64, 64, (3, 3), 1),
            "from3": (64, 64, (1, 1), 1),
            "up2": (64, 64, (3, 3), 1),
            "from2": (64, 48, (1, 1), 1),
            "earlier": (48, 48, (1, 1), 1),
            "up1": (48, 48, (3, 3), 1),
            "from1": (48, 32, (1, 1), 1),
            "up0": (32, 32, (3, 3), 1),
            "leave": (32, 32, (3, 3), 1),
        }.items():
            convolution = nn.Conv2d(given, made, size, stride, (size[0] // 2, size[1] // 2), bias=False)
            self.layers[name] = nn.Sequential(convolution, nn.BatchNorm2d(made), nn.ReLU(inplace=True))
        self.head = nn.Conv2d(32, BLOCK + 3, 1)

    def forward(self, given: Tensor) -> Tensor:
        layer, skipped = self.layers, []
        x = layer["enter"](given.permute(0, 3, 1, 2))
        for level in range(3):
            skipped.append(x + layer[f"down{level}"](x))
            x = layer[f"to{level + 1}"](skipped[-1])
        x = x + layer["down3"](x)
        so_far = x.cummax(3).values
        whole = so_far[..., -1:]
        x = x + layer["context"](
            torch.cat([x, so_far, whole.expand_as(x), whole.mean(2, keepdim=True).expand_as(x)], 1)
        )
        x = x + layer["across"](x)
        x = x + layer["up3"](x)
        for level in (2, 1, 0):
            x = skipped[level] + functional.interpolate(
                layer[f"from{level + 1}"](x), scale_factor=(2 if level else 1, 2)
            )
            if level == 1:
                x = x + layer["earlier"](x).cummax(3).values
            x = x + layer[f"up{level}"](x)
        return self.head(x + layer["leave"](x)).permute(0, 2, 3, 1)

    def adopt(self, weights: dict[str, np.ndarray], sample: Tensor) -> None:
        """Take up weights that were written, with each normalisation set to leave a sample's signals as they are."""
        kernels = {name: torch.tensor(weights[name]).permute(3, 2, 0, 1) for name in [*self.layers, "head"]}
        self.head.weight.copy_(kernels["head"])
        self.head.bias.copy_(torch.tensor(weights["head_bias"]))

        def restore(name: str, gain: Tensor, norm: nn.BatchNorm2d, given: tuple[Tensor]) -> None:
            variance, mean = torch.var_mean(given[0], (0, 2, 3))
            norm.weight.copy_(gain * variance.sqrt())
            norm.bias.copy_(gain * mean + torch.tensor(weights[f"{name}_bias"]))

        with ExitStack() as hooks:
            for name, (convolution, norm, _) in self.layers.items():
                gain = kernels[name].flatten(1).norm(dim=1) / SETTLED + 1e-9
                convolution.weight.copy_(kernels[name] / gain[:, None, None, None])
                hooks.enter_context(norm.register_forward_pre_hook(partial(restore, name, gain)))
            self(sample)

    def weights(self) -> dict[str, np.ndarray]:
        """Each layer's kernel, indexed by trace, block, input and output, and its bias."""
        found = {"head": (self.head.weight, self.head.bias)}
        for name, (convolution, norm, _) in self.layers.items():
            gain = norm.weight / (norm.running_var + norm.eps).sqrt()
            found[name] = convolution.weight * gain[:, None, None, None], norm.bias - gain * norm.running_mean
        kernels = {name: kernel.permute(2, 3, 1, 0) for name, (kernel, _) in found.items()}
        biases = {f"{name}_bias": bias for name, (_, bias) in found.items()}
        return {name: values.detach().numpy().astype(np.float16) for name, values in (kernels | biases).items()}


def loss(output: Tensor, answers: Tensor) -> Tensor:
    """The cross-entropy of the time, and the errors of what is said about the trace at the time chosen."""
    column, seen, octaves, sign = answers.unbind(-1)
    score = output[..., :BLOCK].flatten(2).log_softmax(-1)
    width = 0.7 * torch.exp2(octaves.clamp(0, 2))[..., None]
    target = (-0.5 * ((torch.arange(score.shape[-1]) - column[..., None]) / width) ** 2).softmax(-1)
    weight = (0.15 + 0.85 * seen) * (column > 0) * (column < score.shape[-1] - 1)
    chosen = score.detach().exp().unflatten(2, (-1, BLOCK)).sum(-1, keepdim=True)
    said = (chosen * output[..., BLOCK:]).sum(2)
    return torch.stack(
        [
            -(weight * (target * score).sum(-1)).mean(),
            functional.binary_cross_entropy_with_logits(said[..., 0], seen),
            0.5 * (seen * (said[..., 1] - octaves).abs()).mean(),
            0.3 * functional.binary_cross_entropy_with_logits(said[..., 2], (sign > 0).float(), seen),
        ]
    )


def batch(seed: int) -> Batch:
    traces, steps, count = SHAPES[seed % len(SHAPES)]
    given, answers = zip(*(example(100 * seed + index, traces, steps) for index in range(count)), strict=True)
    return np.array(given, np.float16), np.array(answers)


def batches(first_seed: int) -> Iterator[tuple[Tensor, Tensor]]:
    """Batches without end."""
    random = np.random.default_rng(first_seed)
    with multiprocessing.get_context("spawn").Pool() as workers:
        for seed in range(first_seed, 10**9, POOL):
            pool = workers.map(batch, range(seed, seed + POOL), 10)
            for use in range(USES):
                for index in random.permutation(POOL):
                    given, answers = (torch.tensor(values, dtype=torch.float32) for values in pool[index])
                    if use % 2:
                        for values in (given[..., SWINGS], given[..., POLARITY], answers[..., 3]):
                            values.neg_()
                    if use in (1, 2):
                        given, answers = given.flip(1), answers.flip(1)
                        given[..., SIDE].neg_()
                    yield given, answers


def orthogonalised(step: Tensor) -> Tensor:
    """A kernel's step with all its singular values brought near one, as in the Muon optimiser (Jordan, 2024)."""
    matrix = step.flatten(1) / (step.norm() + 1e-12)
    for _ in range(5):
        square = matrix @ matrix.T
        matrix = 3.4445 * matrix + (2.0315 * square @ square - 4.775 * square) @ matrix
    return matrix.view(step.shape)


def train(network: Network, steps: int, first_seed: int, output: Path) -> None:
    kernels = {layer[0].weight: torch.zeros_like(layer[0].weight) for layer in network.layers.values()}
    adam = torch.optim.Adam([each for each in network.parameters() if each not in kernels], fused=True)
    began, recent = time.monotonic(), []
    for step, (given, answers) in zip(range(1, steps + 1), batches(first_seed), strict=False):
        pace = min(step / 50, 1, (1 - step / steps) / 0.7 + 0.01)
        adam.param_groups[0]["lr"] = 0.005 * pace
        network.zero_grad()
        losses = loss(network(given), answers)
        losses.sum().backward()
        adam.step()
        with torch.no_grad():
            for kernel, momentum in kernels.items():
                momentum.lerp_(kernel.grad, 0.08)
                kernel.mul_(1 - 0.0006 * pace).sub_(
                    orthogonalised(kernel.grad.lerp(momentum, 0.92)), alpha=0.015 * pace
                )
        recent.append(losses.detach().numpy())
        if step % 250 == 0 or step == steps:
            print(
                f"step {step}, {time.monotonic() - began:.0f} s, losses {np.mean(recent, axis=0).round(3)}", flush=True
            )
            np.savez_compressed(output, allow_pickle=False, **network.weights())
            recent = []


def disagreement(network: Network, weights: Path) -> float:
    """The largest difference between the network's output and that of Mintrop's own layers with the weights written."""
    given = example(0, 24, 192).features
    with torch.no_grad():
        wanted = network.eval()(torch.tensor(given[None]))[0].numpy()
    return float(abs(forward(given, load_weights(weights)) - wanted).max())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="The .npz file to write.")
    parser.add_argument("--steps", type=int, default=20000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--resume", type=Path, help="Weights to start from.")
    options = parser.parse_args()
    torch.manual_seed(options.seed)
    torch.set_flush_denormal(True)
    network = Network().to(memory_format=torch.channels_last)
    if options.resume:
        sample = np.array([example(seed, 24, 256).features for seed in range(100)])
        with torch.no_grad():
            network.adopt(load_weights(options.resume), torch.tensor(sample))
    train(network, options.steps, options.seed, options.output)
    if (apart := disagreement(network, options.output)) > 0.1:
        raise SystemExit(f"Mintrop's layers differ from those trained: their outputs are up to {apart:.2f} apart.")


if __name__ == "__main__":
    main()
