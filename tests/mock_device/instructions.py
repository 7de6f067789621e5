"""One PTX instruction as C: those on integers, and the plain ones on floats. Add others as kernels need them."""

from .operands import TYPES, c_name, c_type, elements, size_of

OPERATORS = {"add": "+", "sub": "-", "and": "&", "or": "|", "xor": "^"}
SIGNED = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
UNSIGNED = {"lo": "<", "ls": "<=", "hi": ">", "hs": ">="}
ROUNDINGS = {"rni": "rint", "rzi": "trunc", "rmi": "floor", "rpi": "ceil"}
_translations = {}


class Instruction:
    def __init__(self, scope, opcode, operands):
        self.scope, self.operands = scope, operands
        self.name, *self.qualifiers = opcode.split(".")
        self.kinds = [qualifier for qualifier in self.qualifiers if qualifier in TYPES] or ["b32"]
        self.kind = self.kinds[-1]
        self.bits = 8 * size_of(self.kind)
        self.unsigned, self.is_float = f"u{self.bits}", self.kind[0] == "f"

    def __getitem__(self, index):
        return self.read(index, self.kind)

    def __contains__(self, qualifier):
        return qualifier in self.qualifiers

    def read(self, index, kind):
        return self.scope.read(self.operands[index], kind)

    def result(self, value, kind=None):
        return self.scope.write(self.operands[0], kind or self.kind, value)

    def to_c(self):
        if self.name not in _translations or "sat" in self:
            raise NotImplementedError(f"the mock device does not know {self.name} {self.qualifiers}")
        return _translations[self.name](self)


def translates(*names):
    def register(function):
        _translations.update(dict.fromkeys(names, function))
        return function

    return register


@translates("bra", "ret", "exit", "trap", "membar", "fence")
def _control(it):
    if it.name == "bra":
        return f"goto {c_name(it.operands[0])};"
    return {"ret": "return;", "exit": "return;", "trap": 'fault(t,"a trap",0);'}.get(it.name, "")


@translates("brx")
def _jump_by_table(it):
    targets = enumerate(it.scope.tables[it.operands[1]])
    return (
        f"switch({it.read(0, 'u32')}){{{''.join(f'case {i}:goto {c_name(label)};' for i, label in targets)}}}"
    )


@translates("call")
def _call(it):
    function = next(operand for operand in it.operands if operand[0] != "(")
    if function in ("__assertfail", "vprintf"):
        return 'fault(t,"a failed assertion",0);'
    lists = [operand[1:-1].split(",") for operand in it.operands if operand[0] == "("]
    arguments = [c_name(name.strip()) for names in lists for name in names if name.strip()]
    return f"void*passed[]={{{','.join(arguments) or 0}}};{c_name(function)}(t,passed);"


@translates("bar", "barrier")
def _barrier(it):
    if "warp" in it:
        return f"wait_for_warp(t,{it.read(0, 'u32')});"
    if "red" not in it:
        return "wait_for_block(t);"
    holds = it.read(-1, "pred")
    if "and" in it:
        return it.result(f"!count_in_block(t,!{holds})")
    return it.result(f"count_in_block(t,{holds}){'' if 'popc' in it else '!=0'}")


@translates("shfl")
def _shuffle(it):
    value, *valid = (name.strip() for name in it.operands[0].split("|"))
    call = f"shuffle(t,{it.qualifiers[1].upper()},{it[1]},{it[2]},{it[3]},{it[4]},&valid)"
    return "u8 valid;" + it.scope.write(value, it.kind, call) + "".join(f"{c_name(v)}=valid;" for v in valid)


@translates("vote")
def _vote(it):
    mode, holds, mask = it.qualifiers[1], it.read(1, "pred"), it.read(2, "u32")
    if mode == "all":
        return it.result(f"ballot(t,!{holds},{mask})==0")
    return it.result(f"ballot(t,{holds},{mask})" + {"ballot": "", "any": "!=0"}[mode])


@translates("ld", "ldu", "st")
def _load_or_store(it):
    is_load = it.name != "st"
    registers, place = it.operands[:2] if is_load else it.operands[1::-1]
    registers, kind = elements(registers), it.unsigned if it.is_float else c_type(it.kind)
    address = it.scope.address(place, it.qualifiers, size_of(it.kind) * len(registers), is_load)
    moves = [
        it.scope.write(register, kind, f"at[{i}]") if is_load else f"at[{i}]={it.scope.read(register, kind)};"
        for i, register in enumerate(registers)
    ]
    return f"{kind}*at=({kind}*){address};" + "".join(moves)


@translates("atom", "red")
def _atomic(it):
    if it.name == "red":
        it.operands = ["_", *it.operands]
    given, kind = it[2], c_type(it.kind)
    updates = {name: f"old{sign}{given}" for name, sign in OPERATORS.items()}
    updates |= {"min": f"old<{given}?old:{given}", "max": f"old>{given}?old:{given}", "exch": given}
    new = (
        f"old=={given}?{it[3]}:old" if "cas" in it else next(updates[name] for name in updates if name in it)
    )
    address = it.scope.address(it.operands[1], it.qualifiers, size_of(it.kind))
    return f"{kind}*at=({kind}*){address},old=*at;*at={new};" + it.result("old")


@translates("mov", "cvta")
def _move(it):
    targets, sources = elements(it.operands[0]), elements(it.operands[1])
    width = it.bits // max(len(targets), len(sources))
    if len(targets) > 1:
        parts = [it.scope.write(name, f"u{width}", f"whole>>{i * width}") for i, name in enumerate(targets)]
        return f"u64 whole={it.read(1, it.unsigned)};" + "".join(parts)
    if len(sources) > 1:
        parts = [f"(u64){it.scope.read(name, f'u{width}')}<<{i * width}" for i, name in enumerate(sources)]
        return it.result("|".join(parts), it.unsigned)
    return it.result(it[1])


@translates("cvt")
def _convert(it):
    rounding = next((function for name, function in ROUNDINGS.items() if name in it), "")
    return it.result(f"{rounding}({it[1]})", it.kinds[0])


def _comparison(it):
    test = it.qualifiers[0]
    if test in UNSIGNED:
        return f"({it.read(1, it.unsigned)}{UNSIGNED[test]}{it.read(2, it.unsigned)})"
    unordered = f"({it[1]}!={it[1]}||{it[2]}!={it[2]})"
    if test in ("nan", "num"):
        return unordered if test == "nan" else "!" + unordered
    holds = f"({it[1]}{SIGNED[test[:2]]}{it[2]})"
    if not it.is_float:
        return holds
    return f"({holds}||{unordered})" if test[2:] == "u" else f"({holds}&&!{unordered})"


@translates("set")
def _set(it):
    return it.result(f"{_comparison(it)}?-1:0", it.kinds[0])


@translates("setp")
def _set_predicates(it):
    joined = OPERATORS[it.qualifiers[1]] + it.read(3, "pred") if len(it.operands) > 3 else ""
    targets = zip(it.operands[0].split("|"), ("holds", "!holds"), strict=False)
    return f"u8 holds={_comparison(it)};" + "".join(f"{c_name(p.strip())}=({v}){joined};" for p, v in targets)


@translates("selp")
def _select(it):
    return it.result(f"{it.read(3, 'pred')}?{it[1]}:{it[2]}")


@translates(*OPERATORS, "addc", "subc")
def _binary(it):
    takes_carry = it.name in ("addc", "subc")
    sign = OPERATORS[it.name[:3]]
    if not (takes_carry or "cc" in it):
        return it.result(it[1] + sign + it[2])
    wide = (
        f"(u128){it.read(1, it.unsigned)}{sign}{it.read(2, it.unsigned)}{sign}{'carry' if takes_carry else 0}"
    )
    return f"u128 wide={wide};" + it.result("wide") + (f"carry=wide>>{it.bits}&1;" if "cc" in it else "")


@translates("mul", "mad", "fma")
def _multiply(it):
    if "cc" in it:
        raise NotImplementedError("the mock device does not know a product with a carry")
    if it.is_float:
        fused = "fmaf" if it.bits == 32 else "fma"
        return it.result(f"{it[1]}*{it[2]}" if it.name == "mul" else f"{fused}({it[1]},{it[2]},{it[3]})")
    wide = f"{it.kind[0]}{2 * it.bits}"
    kind, shift = wide if "wide" in it else it.kind, it.bits if "hi" in it else 0
    product = f"(u64){it[1]}*{it[2]}" if "lo" in it else f"(({wide}){it[1]}*{it[2]}>>{shift})"
    return it.result(product + (f"+{it.read(3, kind)}" if it.name == "mad" else ""), kind)


@translates("div", "rem")
def _divide(it):
    exact = f"{it[1]}{'/' if it.name == 'div' else '%'}{it[2]}"
    return it.result(exact if it.is_float else f"{it[2]}?{exact}:-1")


@translates("min", "max")
def _extreme(it):
    if it.name == "max" and "f16x2" in it:
        return it.result(f"larger_halves(t,{it[1]},{it[2]})")
    if {"f16", "f16x2", "u16x2", "s16x2"} & set(it.qualifiers):
        raise NotImplementedError(f"the mock device does not know {it.name} {it.qualifiers}")
    return it.result(f"{it[1]}{'<' if it.name == 'min' else '>'}{it[2]}?{it[1]}:{it[2]}")


@translates("neg", "abs", "not", "rcp")
def _unary(it):
    prefixes = {
        "neg": "-",
        "abs": f"{it[1]}<0?-{it[1]}:",
        "not": "!" if it.kind == "pred" else "~",
        "rcp": "1/",
    }
    return it.result(prefixes[it.name] + it[1])


@translates("shl", "shr")
def _shift(it):
    count = it.read(2, "u32")
    if it.name == "shl":
        return it.result(f"{count}>={it.bits}?0:(u64){it[1]}<<{count}")
    sign = f"{it[1]}>>{it.bits - 1}" if it.kind[0] == "s" else 0
    return it.result(f"{count}>={it.bits}?{sign}:{it[1]}>>{count}")


@translates("shf")
def _funnel_shift(it):
    count = f"({it[3]}&31)" if "wrap" in it else f"({it[3]}>32?32:{it[3]})"
    both = f"((u64){it[2]}<<32|{it[1]})"
    return it.result(f"{both}<<{count}>>32" if "l" in it else f"{both}>>{count}")


@translates("popc", "clz", "bfind")
def _count_bits(it):
    zeros = f"__builtin_clzll({it[1]})-{64 - it.bits}"
    if it.name == "popc":
        return it.result(f"__builtin_popcountll({it[1]})", "u32")
    if it.name == "clz":
        return it.result(f"{it[1]}?{zeros}:{it.bits}", "u32")
    if it.kind[0] != "u":
        raise NotImplementedError("the mock device does not know a signed bfind")
    return it.result(f"!{it[1]}?-1:" + (zeros if "shiftamt" in it else f"{it.bits - 1}-({zeros})"), "u32")


@translates("prmt")
def _permute(it):
    return it.result(f"permute({it[1]},{it[2]},{it[3]})")


@translates("bfe", "bfi")
def _bit_field(it):
    field = f"u32 at={it.read(-2, 'u32')}&255,count={it.read(-1, 'u32')}&255;"
    if it.name == "bfe":
        return field + it.result(f"count?({it.kind[0]}128)((u128)({it[1]}>>at)<<(128-count))>>(128-count):0")
    return (
        field + "u64 mask=(((u128)1<<count)-1)<<at;" + it.result(f"({it[2]}&~mask)|((u64){it[1]}<<at&mask)")
    )
