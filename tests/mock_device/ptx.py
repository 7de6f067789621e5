"""A PTX module as C. Each function takes its thread and an array of pointers to its arguments."""

import re

from .instructions import Instruction
from .operands import Scope, c_name, size_of, split

FUNCTION = re.compile(r"\.(?:entry|func)\s*(\([^)]*\))?\s*([\w$]+)\s*(\([^)]*\))?[^{;]*([{;])")
STATEMENT = re.compile(r"\s*(?:([{}])|([\w$]+):(?!:)|([^;]+);)")  # a brace, a label, or anything else
JUMP_TABLE = re.compile(r"(?m)^\s*([\w$]+):\s*\.branchtargets([^;]+);")
VARIABLE = re.compile(
    r"\.(?P<space>param|local|shared|global|const)\s+(?:\.align\s+\d+\s+)?\.(?P<kind>\w+)\s+"
    r"(?:\.ptr\s+(?:\.global\s+)?(?:\.align\s+\d+\s+)?)?(?P<name>[\w$]+)(?:\[(?P<length>\d*)\])?(?:\s*=\s*(?P<value>.*))?",
    re.DOTALL,
)
ALIGNMENT = 16
FREE = "mov.", "cvta.", "ld.param."  # instructions that leave no machine code, and are not counted
LEAVING = "bra", "brx", "ret", "exit", "bar", "barrier"  # before which the count is brought up to date


def _end_of_body(text, start):
    depth = 1
    for brace in re.compile(r"[{}]").finditer(text, start):
        depth += 1 if brace[0] == "{" else -1
        if not depth:
            return brace.start()
    raise ValueError("a function has no end")


def _registers(statement):
    kind, names = re.match(r"\.reg\s*\.(\w+)\s+(.*)", statement, re.DOTALL).groups()
    declared = []
    for name in split(names):
        stem, _, count = name.rstrip(">").partition("<")
        declared += [f"{stem}{i}" for i in range(int(count))] if count else [name]
    return f"u{8 * size_of(kind)} {','.join(map(c_name, declared))};"


class Module:
    def __init__(self, text):
        text = re.sub(r"(?m)//.*$|^\s*\.(version|target|address_size|file|loc)\b.*$", "", text)
        self.shared_bytes = 0  # besides those that a launch asks for
        self.parameter_bytes = {}  # by function
        self._scope = Scope()
        head, bodies, at = ['#include "threads.h"'], [], 0
        while match := FUNCTION.search(text, at):
            head += [
                self._variable(statement, "static ") for statement in text[at : match.start()].split(";")
            ]
            results, name, parameters, ending = match.groups()
            signature, at = f"void {c_name(name)}(Thread*t,void**arguments)", match.end()
            head.append(signature + ";")
            if ending == "{":
                self._parameters(name, f"{results or ''},{parameters or ''}")
                end = _end_of_body(text, at)
                bodies += [signature + "{u8 carry=0;", *self._body(text[at:end]), ";}"]
                at = end + 1
        self.source = "\n".join([*head, f"#define FIXED_BYTES {self.shared_bytes}", *bodies])

    def _parameters(self, function, text):
        found = [match for part in text.split(",") if (match := VARIABLE.search(part))]
        self._scope.addresses |= {each["name"]: f"(u64)arguments[{i}]" for i, each in enumerate(found)}
        self.parameter_bytes[function] = sum(
            size_of(each["kind"]) * int(each["length"] or 1) for each in found
        )

    def _variable(self, statement, storage=""):
        if not (match := VARIABLE.search(statement)):
            return ""
        space, kind, name, length, value = match.groups()
        if space == "shared":
            is_dynamic = length == ""
            self._scope.addresses[name] = (
                f"((u64)shared+{'FIXED_BYTES' if is_dynamic else self.shared_bytes})"
            )
            self.shared_bytes += (
                0 if is_dynamic else -(-size_of(kind) * int(length or 1) // ALIGNMENT) * ALIGNMENT
            )
            return ""
        self._scope.addresses[name] = f"(u64){c_name(name)}"
        is_numbers = value and not re.search(r"[A-Za-z_]{3}", value)  # and no address of a function
        initial = f"={{{value.strip('{} ')}}}" if is_numbers else ""
        return f"{storage}_Alignas({ALIGNMENT}) u{8 * size_of(kind)} {c_name(name)}[{length or 1}]{initial};"

    def _body(self, text):
        self._scope.tables = {name: split(labels) for name, labels in JUMP_TABLE.findall(text)}
        uncounted, at = 0, 0
        while match := STATEMENT.match(text, at):
            (brace, label, statement), at = match.groups(), match.end()
            if brace:
                yield brace
            elif label:
                yield f"t->instructions+={uncounted};{c_name(label)}:;"
                uncounted = 0
            elif statement.startswith("."):
                yield _registers(statement) if statement.startswith(".reg") else self._variable(statement)
            else:
                parts = re.match(r"(?:@(!?)(\S+)\s+)?([\w.:]+)\s*(.*)", statement, re.DOTALL)
                negation, guard, opcode, operands = parts.groups()
                instruction = Instruction(self._scope, opcode, split(operands))
                uncounted += not opcode.startswith(FREE)
                if instruction.name in LEAVING:
                    yield f"t->instructions+={uncounted};"
                    uncounted = 0
                yield (f"if({negation}{c_name(guard)})" if guard else "") + f"{{{instruction.to_c()}}}"
