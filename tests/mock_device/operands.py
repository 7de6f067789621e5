"""PTX's types, names and operands in C. A register is an unsigned variable that holds its bits."""

import re

TYPES = {f"{kind}{bits}" for kind in "bus" for bits in (8, 16, 32, 64)} | {"f32", "f64", "pred"}
SPECIAL = {"%laneid": "t->lane", "%dynamic_smem_size": "dynamic_bytes", "WARP_SZ": "32"} | {
    f"%{name}.{axis}": f"{'t->' if name == 'tid' else ''}{name}[{index}]"
    for name in ("tid", "ntid", "ctaid", "nctaid")
    for index, axis in enumerate("xyz")
}


def size_of(kind):
    """In bytes."""
    return 1 if kind == "pred" else int(kind[1:]) // 8


def c_type(kind):
    return "u8" if kind == "pred" else kind.replace("b", "u")


def c_name(name):
    return "v_" + re.sub(r"\W", lambda match: f"_{ord(match[0]):x}", name)


def split(text):
    """At the commas outside brackets."""
    return [part.strip() for part in re.findall(r"(?:\{[^}]*\}|\[[^\]]*\]|\([^)]*\)|[^,])+", text)]


def elements(operand):
    """Of a vector in braces; any other operand is its own only element."""
    return split(operand[1:-1]) if operand[0] == "{" else [operand]


class Scope:
    def __init__(self):
        self.addresses = {}  # of variables and parameters
        self.tables = {}  # of labels to jump to
        self.loads = 0  # load instructions so far

    def read(self, operand, kind):
        if operand[0] == "!":
            return "!" + self.read(operand[1:], kind)
        if operand in SPECIAL or operand in self.addresses:
            value = SPECIAL.get(operand) or self.addresses[operand]
        elif re.match(r"0[fFdD][0-9a-fA-F]{8}", operand):
            value = f"0x{operand[2:]}ull"
        elif re.match(r"-?\d", operand):
            number = int(operand.rstrip("U"), 0)
            value = f"{int(number != 0) if kind == 'pred' else number % 2**64}ull"
        else:
            value = c_name(operand)
        return f"as_{kind}({value})" if kind[0] == "f" else f"(({c_type(kind)}){value})"

    def write(self, operand, kind, value):
        if operand == "_":
            return ""
        return f"{c_name(operand)}={f'bits_{kind}' if kind[0] == 'f' else f'({c_type(kind)})'}({value});"

    def address(self, operand, qualifiers, size, is_load=False):
        base, offset = re.match(r"\[\s*([^+\]\s]+)\s*(?:\+\s*(-?\w+))?\s*\]", operand).groups()
        address = f"({self.read(base, 'u64')}+({offset or 0}))"
        if {"param", "local", "const"} & set(qualifiers):
            return address
        if "shared" in qualifiers:
            return f"checked(t,(u32){address},{size},SHARED,0)"
        self.loads += is_load
        space = "GLOBAL" if "global" in qualifiers else "GENERIC"
        return f"checked(t,{address},{size},{space},{self.loads * is_load})"
