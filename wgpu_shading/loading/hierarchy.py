"""Walking a node hierarchy that may be cyclic, very deep, or far larger unfolded than written."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ..scene import nodes
from ..scene.values import Array
from .builder import SceneBuilder, check_size
from .limits import MAX_NODE_DEPTH
from .problems import BadModel

Node = TypeVar("Node", bound=Hashable)


class Placement(NamedTuple):
    """The arguments of `SceneBuilder.add` for what a node holds, and the node's own place in the model."""

    parent: nodes.Node | None
    transform: Array
    model_from_node: Array


@dataclass
class Hierarchy(Generic[Node]):
    """`own_instances` is how many instances a node adds by itself, each time it is reached."""

    children: Callable[[Node], Sequence[Node]]
    parent_from_node: Callable[[Node], Array]
    describe: Callable[[Node], str]
    own_instances: Callable[[Node], int] = lambda node: 1

    def walk(self, roots: Sequence[Node]) -> Iterator[tuple[Node, Array]]:
        """Each node, parents first, with its transform to the model's axes. All is checked beforehand."""
        sizes = self.check(roots)
        check_size(instances=sum(sizes[root] for root in roots))
        pending = [(root, np.eye(4)) for root in reversed(roots)]
        while pending:
            node, model_from_parent = pending.pop()
            model_from_node = model_from_parent @ self.parent_from_node(node)
            yield node, model_from_node
            pending += [(child, model_from_node) for child in reversed(self.children(node))]

    def placements(
        self, roots: Sequence[Node], builder: SceneBuilder, name: Callable[[Node], str]
    ) -> Iterator[tuple[Node, Placement]]:
        """As `walk`, with where a node's contents go: under a node of the scene, if there are those."""
        parents = [builder.root()] * len(roots)
        for node, model_from_node in self.walk(roots):
            if not builder.makes_nodes:
                yield node, Placement(None, model_from_node, model_from_node)
                continue
            made = builder.scene.add_node(
                parent=parents.pop(), transform=self.parent_from_node(node), name=name(node)
            )
            parents += [made] * len(self.children(node))
            yield node, Placement(made, np.eye(4), model_from_node)

    def check(self, roots: Sequence[Node]) -> dict[Node, int]:
        """Refuse cycles and too many levels. Returns how many nodes or instances each node unfolds to."""
        sizes: dict[Node, int] = {}
        depths: dict[Node, int] = {}
        ancestors: set[Node] = set()
        pending = [(root, False) for root in roots]
        while pending:
            node, leaving = pending.pop()
            if leaving:
                ancestors.remove(node)
                children = self.children(node)
                sizes[node] = max(self.own_instances(node), 1) + sum(sizes[child] for child in children)
                depths[node] = 1 + max((depths[child] for child in children), default=0)
                if depths[node] > MAX_NODE_DEPTH:
                    raise BadModel(f"its node depth is over the limit of {MAX_NODE_DEPTH:,}")
            elif node in ancestors:
                raise BadModel(f"its nodes form a cycle: {self.describe(node)} contains itself")
            elif node not in sizes:
                ancestors.add(node)
                pending += [(node, True), *((child, False) for child in self.children(node))]
        return sizes
