"""The peers' results, which take over an hour to make. Delete an entry to have it made again."""

import json
from importlib.metadata import version
from pathlib import Path

PATH = Path(__file__).with_name("peers.json")


def cached(peer, package, settings, key, runs, run):
    """The first `runs` results under a key. Those that are missing come from `run(index)`."""
    cache = json.loads(PATH.read_text()) if PATH.exists() else {}
    entry = cache.setdefault(peer, {})
    results = entry.setdefault(key, [])
    if len(results) < runs:
        made_by = f"{package} {version(package)}: {settings}"
        if entry.setdefault("made by", made_by) != made_by:
            raise SystemExit(f"{PATH} has results of {entry['made by']}; delete those of {peer}")
        results += [run(index) for index in range(len(results), runs)]
        PATH.write_text(one_line_a_key(cache))
    return results[:runs]


def one_line_a_key(cache):
    def lines(entry):
        return ",\n".join(f'  "{key}": {json.dumps(entry[key])}' for key in entry)

    return (
        "{\n" + ",\n".join(f' "{peer}": {{\n{lines(cache[peer])}\n }}' for peer in cache) + "\n}\n"
    )
