"""One training step of ETD or DGI in PyTorch, in each form that a skilled user might try."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

ROWS, INPUTS, DEPTH, BATCH, RATE = 128, 6, 3, 32, 5e-4

Weights = list[Tensor]  # each layer's matrix, then its bias
Step = Callable[[], Tensor]
Scorer = Callable[[Weights, Tensor], Tensor]


@dataclass(frozen=True)
class Job:
    """The defaults are the paper job."""

    method: str = "dgi"
    width: int = 500
    activation: str = "silu"
    paths: int = 64
    degree: int = 10


def tables(times: Tensor, degree: int) -> tuple[Tensor, Tensor]:
    """What each of a path's coefficients adds to its position and its velocity at `times`."""
    powers = torch.tensor([0, degree, *range(1, degree)], dtype=torch.float64)
    values = times[:, None] ** powers
    slopes = powers * times[:, None] ** (powers - 1).clamp(min=0)
    values[:, 2:] -= values[:, 1:2]
    slopes[:, 2:] -= slopes[:, 1:2]
    return values, slopes


def gauss_rule(nodes: int, degree: int) -> tuple[Tensor, Tensor]:
    roots, weights = map(torch.from_numpy, np.polynomial.legendre.leggauss(nodes))
    position, velocity = tables((roots + 1) / 2, degree)
    return position.float(), (velocity * weights[:, None] / 2).float()


def left_sum_rule(nodes: int, degree: int) -> tuple[Tensor, Tensor]:
    position, _ = tables(torch.linspace(0, 1, nodes + 1, dtype=torch.float64), degree)
    return position[:-1].float(), position.diff(dim=0).float()


class Model:
    """A table, a network's first weights, and the pieces of the loss."""

    def __init__(self, job: Job) -> None:
        torch.manual_seed(0)
        self.job = job
        self.inputs = 2 * torch.rand(ROWS, INPUTS) - 1
        bowl = (self.inputs[:, :3] - 0.3 - 0.4 * self.inputs[:, 3:]).square().sum(1)
        noisy = bowl + bowl.std() * torch.randn(ROWS) / math.sqrt(2)
        self.outcomes = (noisy - noisy.mean()) / noisy.std()
        sizes = [INPUTS, *[job.width] * DEPTH, INPUTS if job.method == "dgi" else 1]
        layers = map(torch.nn.Linear, sizes, sizes[1:])
        self.weights: Weights = [part for layer in layers for part in layer.parameters()]
        self.activate = functional.silu if job.activation == "silu" else functional.relu
        self.rule = gauss_rule(8 if job.activation == "silu" else 16, job.degree)

    def network(self, weights: Weights, points: Tensor) -> Tensor:
        for layer in range(DEPTH):
            points = self.activate(functional.linear(points, *weights[2 * layer : 2 * layer + 2]))
        return functional.linear(points, *weights[-2:])

    def onednn_network(self, weights: Weights, points: Tensor) -> Tensor:
        """The same without autograd, each activation fused into its product."""
        for layer in range(DEPTH + 1):
            name = {"silu": "swish", "relu": "relu"}[self.job.activation]
            points = torch.ops.mkldnn._linear_pointwise(
                points,
                *weights[2 * layer : 2 * layer + 2],
                name if layer < DEPTH else "none",
                [],
                "",
            )
        return points

    def bf16_network(self, weights: Weights, points: Tensor) -> Tensor:
        return self.onednn_network([part.bfloat16() for part in weights], points.bfloat16()).float()

    def jacobians(self, weights: Weights, points: Tensor) -> Tensor:
        """Forward mode by hand, which is faster than `jacfwd`: rows x inputs x outputs."""
        tangents = weights[0].T
        for layer in range(DEPTH):
            sums = functional.linear(points, *weights[2 * layer : 2 * layer + 2])
            points = self.activate(sums)
            if self.job.activation == "silu":
                slopes = points + sums.sigmoid() * (1 - points)
            else:
                slopes = (sums > 0).float()
            tangents = functional.linear(tangents * slopes[:, None], weights[2 * layer + 2])
        return tangents

    def balance(self, weights: Weights, points: Tensor) -> Tensor:
        jacobians = self.jacobians(weights, points)
        return (jacobians - jacobians.mT).square().sum() / (len(points) * INPUTS * (INPUTS - 1))

    def integrals(self, network: Scorer, weights: Weights, paths: Tensor) -> Tensor:
        position, stride = self.rule
        field = network(weights, (position @ paths).reshape(-1, INPUTS))
        return (field.view(*paths.shape[:-2], -1, INPUTS) * (stride @ paths)).sum((-2, -1))

    def draw_batch(self) -> tuple[Tensor, Tensor]:
        rows = torch.randint(ROWS, (BATCH,))
        return self.inputs[rows], self.outcomes[rows]

    def draw_pairs(self) -> tuple[Tensor, Tensor, Tensor]:
        """A batch, the coefficients of the paths from each row to the next, and their rises."""
        points, outcomes = self.draw_batch()
        ends = torch.stack([points, points.roll(-1, 0) - points], 1)
        shape = (BATCH, self.job.paths, self.job.degree - 1, INPUTS)
        paths = torch.cat([ends[:, None].expand(*shape[:2], -1, -1), torch.randn(shape)], 2)
        return points, paths, outcomes.roll(-1) - outcomes

    def draw_worst(self, scorer: Scorer, pairs_at_once: int) -> tuple[Tensor, Tensor, Tensor]:
        """`draw_pairs` with only each pair's worst path."""
        with torch.no_grad():
            points, paths, rises = self.draw_pairs()
            sums = [
                self.integrals(scorer, self.weights, some) for some in paths.split(pairs_at_once)
            ]
            worst = (torch.cat(sums) - rises[:, None]).abs().argmax(1)
            return points, paths[torch.arange(BATCH), worst], rises

    def dgi_loss(self, weights: Weights, points: Tensor, paths: Tensor, rises: Tensor) -> Tensor:
        misses = self.integrals(self.network, weights, paths) - rises
        return misses.square().mean() + self.balance(weights, points)

    def etd_loss(self, weights: Weights, points: Tensor, outcomes: Tensor) -> Tensor:
        return functional.mse_loss(self.network(weights, points)[:, 0], outcomes)


def eager_descent(model: Model, loss: Callable[..., Tensor]) -> Callable[..., Tensor]:
    adam = torch.optim.Adam(model.weights, RATE, fused=True)

    def descend(*batch: Tensor) -> Tensor:
        adam.zero_grad()
        value = loss(model.weights, *batch)
        value.backward()
        adam.step()
        return value.detach()

    return descend


def graph_descent(model: Model, loss: Callable[..., Tensor]) -> Callable[..., Tensor]:
    """The loss, its gradient and Adam as pure tensor code, which compiles into one graph."""
    model.weights = [part.detach() for part in model.weights]
    means = [torch.zeros_like(part) for part in model.weights]
    squares = [torch.zeros_like(part) for part in model.weights]
    decayed = torch.ones(2)
    betas = torch.tensor([0.9, 0.999])

    def descend(*batch: Tensor) -> Tensor:
        gradients, value = torch.func.grad_and_value(loss)(model.weights, *batch)
        first, second = 1 - decayed.mul_(betas)
        rate, root = RATE * second.sqrt() / first, second.sqrt()
        for part, gradient, mean, square in zip(
            model.weights, gradients, means, squares, strict=True
        ):
            mean.lerp_(gradient, 0.1)
            square.lerp_(gradient.square(), 0.001)
            part.sub_(rate * mean / (square.sqrt() + 1e-8 * root))
        return value

    return descend


def compiled(function: Callable[..., Tensor]) -> Callable[..., Tensor]:
    result: Callable[..., Tensor] = torch.compile(
        function, fullgraph=True, dynamic=False, options={"cpp_wrapper": True}
    )
    return result


def make_step(
    job: Job, compiles: bool, scorer: str = "network", pairs_at_once: int = BATCH
) -> Step:
    """DGI uses sobbo's quadrature, and goes backward through the worst paths only."""
    model = Model(job)
    loss = model.dgi_loss if job.method == "dgi" else model.etd_loss
    descend = (graph_descent if compiles else eager_descent)(model, loss)
    if job.method == "etd":
        whole: Step = lambda: descend(*model.draw_batch())  # noqa: E731
        return compiled(whole) if compiles else whole
    if scorer == "compiled":
        return compiled(lambda: descend(*model.draw_worst(model.network, pairs_at_once)))
    network = getattr(model, scorer)
    descend = compiled(descend) if compiles else descend
    return lambda: descend(*model.draw_worst(network, pairs_at_once))


def forms(job: Job) -> dict[str, Callable[[], Step]]:
    """The makers of every form worth trying, by name."""
    makers: dict[str, Callable[[], Step]] = {}
    for name, compiles in [("eager", False), ("compiled", True)]:
        if job.method == "etd":
            makers[name] = partial(make_step, job, compiles)
            continue
        scorers = ["compiled"] if compiles else ["network"]
        scorers += ["onednn_network"]
        if torch.ops.mkldnn._is_mkldnn_bf16_supported():
            scorers += ["bf16_network"]
        for scorer in scorers:
            for pairs in [2, 8, BATCH] if job.paths > 8 else [BATCH]:
                label = f"{name}, {scorer.removesuffix('_network')} scoring by {pairs} pairs"
                makers[label] = partial(make_step, job, compiles, scorer, pairs)
    return makers


def paper_pair(job: Job) -> Step:
    """One pair's share of a step as the paper describes it: 512 steps, autograd on every path.

    It leaves out the balance loss and Adam, which are under a thousandth of a step.
    """
    model = Model(job)
    model.rule = left_sum_rule(512, job.degree)

    def pair() -> Tensor:
        _, paths, rises = model.draw_pairs()
        loss = (model.integrals(model.network, model.weights, paths[0]) - rises[0]).square().max()
        loss.backward()
        return loss.detach()

    return pair
