"""The C that makes the calls of a witness, for replay.py."""

import json
import re
import subprocess
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

Goal = dict[str, Any]
Inputs = dict[str, object]
BUFFER = "static _Alignas(16) char {}[1 << 16];"

# A function with no body gives the values of each group in turn, as often as the group is repeated.
SUPPLY = """
struct ulpine_group { long long repeat; int count; const long double *values; };
struct ulpine_supply { const struct ulpine_group *group; long long taken; };
static long double ulpine_next(struct ulpine_supply *supply) {
    const struct ulpine_group *group = supply->group;
    if (!group || !group->count) return 0;
    long double value = group->values[supply->taken++ % group->count];
    if (supply->taken == group->repeat * group->count) supply->group++, supply->taken = 0;
    return value;
}
"""


class Function(NamedTuple):
    result: str
    parameters: list[tuple[str, str]]
    has_body: bool


def functions(file: str, flags: list[str]) -> dict[str, Function]:
    """Each function that the file declares, with the type and name of each parameter."""
    command = ["clang", "-w", "-fsyntax-only", "-Xclang", "-ast-dump=json", *flags, file]
    tree = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    found: dict[str, Function] = {}
    for node in (node for node in tree["inner"] if node["kind"] == "FunctionDecl"):
        parts = node.get("inner", [])
        given = enumerate((part for part in parts if part["kind"] == "ParmVarDecl"), 1)
        parameters = [(it["type"]["qualType"], it.get("name", f"parameter{n}")) for n, it in given]
        has_body = any(part["kind"] == "CompoundStmt" for part in parts)
        if has_body or node["name"] not in found:
            result = node["type"]["qualType"].split("(")[0]
            found[node["name"]] = Function(result, parameters, has_body)
    return found


def stubs(names: set[str], known: dict[str, Function]) -> str:
    """The definitions of these functions, which return what a case supplies."""
    lines = [SUPPLY]
    for name in sorted(names):
        result, parameters, _ = known[name]
        listed = ", ".join(f"__typeof__({c_type}) {own}" for c_type, own in parameters)
        lines.append(f"static struct ulpine_supply ulpine_of_{name};")
        lines.append(f"{result} {name}({listed}) {{ return ulpine_next(&ulpine_of_{name}); }}")
    return "\n".join(lines)


def literal(name: str, value: object) -> str:
    special = re.fullmatch(r"(-?)(inf|nan|snan)(?:\((.*)\))?", str(value))
    if not special:
        return "0" if value is None else str(value)
    sign, kind, payload = special.groups()
    if kind == "inf":
        return f"{sign}__builtin_inf()"
    made = f"__builtin_{'nans' if kind == 'snan' else 'nan'}"
    text = f'("{payload or ""}")'
    return f"_Generic(({name}), float: {sign}{made}f{text}, default: {sign}{made}{text})"


def groups(goal: Goal) -> list[tuple[list[Goal], int]]:
    """The goal's own inputs and then its calls or passes, in groups that are each repeated."""
    found: list[tuple[list[Goal], int]] = [([{"inputs": goal["inputs"], "repeat": 1}], 1)]
    for call in goal.get("calls", []) + goal.get("passes", []):
        found.append(([{**call, "repeat": 1}], call["repeat"]))
        if cycle := call.get("cycle"):
            last = [one for calls, count in found[-cycle["length"] :] for one in calls * count]
            found[-cycle["length"] :] = [(last, cycle["repeat"])]
    return found


def drawn(goal: Goal) -> dict[str, list[tuple[list[str], int]]]:
    """For each function with no body, the values that it returns in each group."""
    found = defaultdict(list)
    for calls, repeat in groups(goal):
        values = defaultdict(list)
        for name, value in (item for call in calls for item in call["inputs"].items()):
            if "#" in name:
                values[name.split("#")[0]].append(literal("0.0", value))
        for name, own in values.items():
            found[name].append((own, repeat))
    return found


def assignments(inputs: Inputs) -> Iterator[str]:
    for name, value in inputs.items():
        if "#" not in name:
            made = f"(__typeof__({name})[]){{{literal(name, value)}}}"
            yield f"__builtin_memcpy((void *)&{name}, {made}, sizeof({name}));"


def target(c_type: str) -> str:
    """A name for the type, or for what it points to."""
    return "_".join(re.findall(r"\w+", re.sub(r"\b(const|restrict|struct|union)\b", "", c_type)))


def call(name: str, function: Function, inputs: Inputs, state: set[str]) -> Iterator[str]:
    """Each pointer starts with an array of its own, unless it is to a struct of the state."""
    for position, (c_type, own) in enumerate(function.parameters):
        store, behind = f"store{position}", f"behind{position}"
        yield BUFFER.format(store) + BUFFER.format(behind)
        yield f"#define {own} (*(__typeof__({c_type}) *){store})"
        if "*" in c_type and target(c_type) in state:
            is_struct = f"(__builtin_classify_type(*{own}) | 1) == 13"
            yield f"*(void **){store} = {is_struct} ? state_{target(c_type)} : {behind};"
        elif "*" in c_type:
            yield f"*(void **){store} = {behind};"
    yield from assignments(inputs)
    text = f"{name}({', '.join(own for _, own in function.parameters)})"
    kept = f"state_{target(function.result)}"
    if target(function.result) not in state:
        yield f"{text};"
    elif "*" in function.result:
        yield f"{kept} = (void *){text};"
    else:
        yield f"*({function.result} *){kept} = {text};"
    yield from (f"#undef {own}" for _, own in function.parameters)


def case(number: int, entry: str, known: dict[str, Function], goal: Goal) -> str:
    """One `case` of the driver."""
    lines = [f"case {number}: {{"]
    for name, own in drawn(goal).items():
        each = (f"{{{n}, {len(it)}, (long double[]){{{', '.join(it)}}}}}" for it, n in own)
        listed = ", ".join([*each, "{0}"])
        lines.append(f"ulpine_of_{name}.group = (struct ulpine_group[]){{{listed}}};")
    if "calls" not in goal:
        lines.extend(call(entry, known[entry], goal["inputs"], set()))
        return "\n".join([*lines, "} break;"])
    called = [known[one["function"]] for one in goal["calls"]]
    pointers = (c_type for it in called for c_type, _ in it.parameters if "*" in c_type)
    state = {target(c_type) for c_type in pointers} - {"void"}
    for name in sorted(state):
        lines.append(BUFFER.format(f"object_{name}") + f"void *state_{name} = object_{name};")
    for position, (calls, repeat) in enumerate(groups(goal)[1:]):
        lines.append(f"for (long long ulpine_pass = 0; ulpine_pass < {repeat}; ulpine_pass++) {{")
        for one in calls:
            name = one["function"]
            # Only the first call can make the state.
            function = known[name] if position == 0 else known[name]._replace(result="")
            lines.extend(["{", *call(name, function, one["inputs"], state), "}"])
        lines.append("}")
    return "\n".join([*lines, "} break;"])
