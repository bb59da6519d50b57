"""The PyTorch peer does the work that it is timed for."""

import sys
import unittest

from harness import ROOT

sys.path.insert(0, str(ROOT / "bench" / "peers"))
try:
    import torch
    from torch_steps import Job, Model, eager_descent, graph_descent, left_sum_rule
except ModuleNotFoundError:
    print("skipped, for want of PyTorch: `./dev bench` installs it")
    sys.exit(77)


class PeerTest(unittest.TestCase):
    def test_both_rules_integrate_a_gradient_to_its_rise(self):
        model = Model(Job(width=8, paths=3))
        points, paths, _ = model.draw_pairs()
        rises = (points.roll(-1, 0) - points).sum(1, keepdim=True).expand(-1, 3)
        for rule in [model.rule, left_sum_rule(512, 10)]:
            model.rule = rule
            sums = model.integrals(lambda _, nodes: torch.ones_like(nodes), [], paths)
            torch.testing.assert_close(sums, rises, atol=1e-4, rtol=0)

    def test_the_shortcuts_match_autograd_and_the_plain_network(self):
        for activation in ["silu", "relu"]:
            model = Model(Job(width=16, activation=activation))
            points, weights = model.inputs[:5], model.weights
            by_autograd = torch.vmap(torch.func.jacrev(model.network, 1), (None, 0))
            torch.testing.assert_close(
                model.jacobians(weights, points).mT, by_autograd(weights, points)
            )
            with torch.no_grad():
                torch.testing.assert_close(
                    model.onednn_network(weights, points), model.network(weights, points)
                )

    def test_the_graph_takes_the_steps_of_adam(self):
        ends = []
        for descent in [eager_descent, graph_descent]:
            model = Model(Job(width=16, paths=4))
            descend = descent(model, model.dgi_loss)
            for _ in range(20):
                descend(*model.draw_worst(model.network, 8))
            ends.append(model.weights)
        torch.testing.assert_close(*ends)
        self.assertGreater((ends[0][0] - Model(Job(width=16)).weights[0]).abs().max(), 1e-3)


if __name__ == "__main__":
    unittest.main()
