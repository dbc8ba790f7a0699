"""Emitted C on everyday scenes: a marker, pixels, Earth-centred metres and a car.

The scenes are in `everyday.toml`. Each is timed beside the random scenes of its problem's file.
"""

import argparse
import json
import tomllib

import numpy as np

from .kernel import BUILDS, CALLS, Floats, Kernel, Run, compilers
from .programs import HERE, execute
from .report import Record, Report, Target, digits, processor, table
from .timing import microseconds
from .tools import Tools, select

PAGE = "real-data.md"
SCENES = tomllib.loads((HERE / "everyday.toml").read_text(encoding="utf-8"))
LEAST_FOUND = 99.5
MOST_SLOWDOWN = 2.0
# Each call is timed on this many instances at once, and its best round counts.
TURN, ROUNDS = 100, 7


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scenes", type=int, default=1000, metavar="N", help="of each kind")


def draw(source: str, count: int, tools: Tools) -> tuple[Floats, dict[str, Floats]]:
    """The flat inputs of random instances of a problem's text, and each ground truth."""
    path = tools.cache / "scene.toml"
    path.write_text(source, encoding="utf-8")
    lines = execute([tools.sres, "sample", path, "-n", str(count)]).stdout.splitlines()
    instances = [json.loads(line) for line in lines]
    truths = [instance.pop("ground truth") for instance in instances]
    inputs = [np.concatenate([np.ravel(x, order="F") for x in each.values()]) for each in instances]
    planted = {name: [np.ravel(each[name], order="F") for each in truths] for name in truths[0]}
    return np.array(inputs), {name: np.array(values) for name, values in planted.items()}


def with_scene(source: str, scene: Record) -> str:
    """A problem's text with the scene as its sample."""
    lines = SCENES["common"] | SCENES["settings"][scene["setting"]] | scene.get("sample", {})
    sample = (f"{json.dumps(name)} = {json.dumps(value)}" for name, value in lines.items())
    return "\n".join([source.partition("\n[sample]")[0], "[sample]", *sample])


def errors(found: Floats, truth: Floats, up_to_scale: bool) -> Floats:
    """The relative error at each root of each instance."""
    truth = truth[:, None, :]
    if up_to_scale:
        found = found * ((found * truth).sum(-1) / (found * found).sum(-1))[..., None]
    return np.asarray(np.linalg.norm(found - truth, axis=-1) / np.linalg.norm(truth, axis=-1))


def output_places(name: str, tools: Tools) -> dict[str, slice]:
    """Where a root has each output, from the shapes in which `sres solve` prints them."""
    solver = tools.emit(name) / f"{name}.sres.json"
    instances = tools.cache / "instances.jsonl"
    instances.write_text(execute([tools.sres, "sample", solver]).stdout, encoding="utf-8")
    answer = json.loads(execute([tools.sres, "solve", solver, instances, "--json"]).stdout)
    places, start = {}, 0
    for output in tools.outputs(name):
        end = start + np.size(answer["roots"][0]["outputs"][output]) // 2
        places[output], start = slice(start, end), end
    return places


def measure(scene: Record, count: int, tools: Tools) -> Record:
    name = scene["problem"]
    source = tools.problem(name).read_text(encoding="utf-8")
    file, places = tomllib.loads(source), output_places(name, tools)
    kernel = Kernel(name, tools.emit(name), BUILDS["c"], tools)
    inputs, truths = draw(with_scene(source, scene), count, tools)
    usual = draw(source, count, tools)[0]
    result: Record = {"problem": name, "tolerance": scene["tolerance"]}
    for call in CALLS:
        run = Run(kernel, call, inputs)
        roots, worst = run.roots(), np.zeros(1)
        for output, truth in truths.items():
            is_free = output in file.get("up_to_scale", [])
            worst = np.maximum(worst, errors(roots[..., places[output]], truth, is_free))
        jobs = {"scene": run.job, "random": Run(kernel, call, usual).job}
        found = 100 * float((worst <= scene["tolerance"]).any(axis=1).mean())
        result[call] = {"found": found, **microseconds(jobs, count, TURN, ROUNDS)}
    return result


def judged(name: str, result: Record) -> list[Target]:
    found = min(result[call]["found"] for call in CALLS)
    ratio = max(result[call]["scene"] / result[call]["random"] for call in CALLS)
    return [
        Target(f"{name}: truth in {LEAST_FOUND}%", f"{found:.1f}%", found >= LEAST_FOUND),
        Target(f"{name}: at most twice the time", f"{ratio:.2f}×", ratio <= MOST_SLOWDOWN),
    ]


def run(tools: Tools, arguments: argparse.Namespace) -> Report:
    chosen = select(arguments.only, [scene["problem"] for scene in SCENES["scenes"]])
    scenes = [scene for scene in SCENES["scenes"] if scene["problem"] in chosen]
    results = {scene["name"]: measure(scene, arguments.scenes, tools) for scene in scenes}
    rows = [
        [name, f"`{result['problem']}`", f"{result['tolerance']:.0e}".replace("e-0", "e-")]
        + [f"{result[call]['found']:.1f}%" for call in CALLS]
        + [f"{digits(result[call]['scene'])} / {digits(result[call]['random'])}" for call in CALLS]
        for name, result in results.items()
    ]
    header = ["scene", "problem", "within", "truth, single", "batch"]
    header += ["µs / random, single", "batch"]
    method = f"{processor()}. {compilers(['c'])} {arguments.scenes} scenes of each kind."
    targets = [target for name, result in results.items() for target in judged(name, result)]
    return Report.of([method, table(header, rows)], results, targets)
