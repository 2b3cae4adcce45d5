"""A repeater chain in SeQUeNCe, for benchmarks/network.py, which runs it in another environment.

Arguments: the kind of link, the number of links, the kilometres of each, the simulated seconds, and
1 to purify. It prints the version, the deliveries and the CPU seconds of the event loop as JSON.

The kind is barrett_kok, SeQUeNCe's default with state vectors, or single_heralded, with the
Bell-diagonal states that are nearest to ours.
"""

import json
import sys
import time
from importlib.metadata import version
from itertools import combinations, pairwise

from sequence.app.request_app import RequestApp
from sequence.entanglement_management import generation, swapping
from sequence.entanglement_management.purification import PurificationProtocol
from sequence.kernel.event import Event
from sequence.kernel.process import Process
from sequence.topology.router_net_topo import RouterNetTopo

PICOSECONDS = 10**12
PICOSECONDS_A_KM = 5 * 10**6
START = PICOSECONDS // 10  # After the reservation has gone down the chain and back.
#: SeQUeNCe purifies a pair that is below the wanted fidelity. These make it do so once, at the end,
#: which takes about as many link pairs as one round on each link does.
PURIFIED_ONCE = {"barrett_kok": 0.72, "single_heralded": 0.83}


class PatientApp(RequestApp):
    """Takes a pair 1 ms late. Else the other end's purification finds it gone, and crashes."""

    def get_memory(self, info):
        if info.state == "PURIFIED":
            timeline = self.node.timeline
            timeline.schedule(
                Event(timeline.now() + PICOSECONDS // 1000, Process(self, "take", [info]))
            )

    def take(self, info):
        super().get_memory(info)


def configuration(kind: str, links: int, km: float, end: int, purify: bool) -> dict[str, object]:
    names = [f"r{number}" for number in range(links + 1)]
    detectors = {"detectors": [{"efficiency": 1}] * 2}
    middle, formalism = {"SingleAtomBSM": detectors}, {}
    if kind == "single_heralded":
        middle = {"encoding_type": kind, "SingleHeraldedBSM": detectors}
        formalism = {"formalism": "bell_diagonal"}
        generation.EntanglementGenerationA.set_global_type(kind)
        generation.EntanglementGenerationB.set_global_type(kind)
        swapping.EntanglementSwappingA.set_formalism("bell_diagonal")
        swapping.EntanglementSwappingB.set_formalism("bell_diagonal")
        PurificationProtocol.set_formalism("bell_diagonal")
    return {
        **formalism,
        "stop_time": end,
        "templates": {
            "router": {"MemoryArray": {"fidelity": 0.95 if purify else 0.999}},
            "middle": middle,
        },
        "nodes": [
            {
                "name": name,
                "type": "QuantumRouter",
                "seed": seed,
                "memo_size": 4 if purify else 2,
                "template": "router",
            }
            for seed, name in enumerate(names)
        ],
        "qconnections": [
            {
                "node1": first,
                "node2": second,
                "attenuation": 0.0002,
                "distance": 1000 * km,
                "type": "meet_in_the_middle",
                "template": "middle",
                "seed": 100 + seed,
            }
            for seed, (first, second) in enumerate(pairwise(names))
        ],
        "cconnections": [
            {"node1": names[i], "node2": names[j], "delay": int((j - i) * km * PICOSECONDS_A_KM)}
            for i, j in combinations(range(len(names)), 2)
        ],
    }


def main(kind: str, links: int, km: float, seconds: float, purify: bool) -> None:
    end = START + int(seconds * PICOSECONDS)
    topology = RouterNetTopo(configuration(kind, links, km, end, purify))
    first, *_, last = topology.get_nodes_by_type(RouterNetTopo.QUANTUM_ROUTER)
    app = PatientApp if purify else RequestApp
    sender, _ = app(first), app(last)
    timeline = topology.get_timeline()
    timeline.init()
    sender.start(last.name, START, end, *((2, PURIFIED_ONCE[kind]) if purify else (1, 0.5)))
    begun = time.process_time()
    timeline.run()
    spent = time.process_time() - begun
    print(json.dumps([version("sequence"), sender.memory_counter, spent]))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]), float(sys.argv[4]), sys.argv[5] == "1")
