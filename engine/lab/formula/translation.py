"""Turns a formula's syntax tree into kernel code. Only numbers pass from the one to the other, never a word."""

import ast
import difflib
import math
import re
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

from ...core.maths import FLOAT_MAX
from ...shading.model import LARGEST, Parameter
from .lobes import MOST_INPUTS
from .syntax import Source
from .vocabulary import CHANNELWISE, DIRECTIONS, FRESNELS, FUNCTIONS, TYPED, Kind

MOST_STEPS, DEEPEST = 400, 60
OPERATORS = {
    ast.Add: "{0} + {1}",
    ast.Sub: "{0} - {1}",
    ast.Mult: "{0} * {1}",
    ast.Div: "{0} / {1}",
    ast.Pow: "{0} ** {1}",
    ast.FloorDiv: "maths.floor({0} / {1})",
    ast.Mod: "{0} - {1} * maths.floor({0} / {1})",
}
COMPARISONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
COMPONENTS = {"x": "{0}.x", "y": "{0}.y", "z": "{0}.z"}
WIDENINGS = {Kind.COLOR: "Color({0})", Kind.VECTOR: "Vec3({0})"}
CONSTANTS = {"pi": math.pi, "π": math.pi}
DECLARATIONS = ("Number", "Color")
COLOR_NAME = re.compile("colou?r|albedo|tint|diffuse|specular", re.IGNORECASE)
INDEX_NAME = re.compile("ior|eta|η", re.IGNORECASE)


class Term(NamedTuple):
    variable: str
    kind: Kind


@dataclass(frozen=True)
class Input:
    place: str  # in the closure
    is_color: bool
    parameter: Parameter


class Translation:
    def __init__(self, text: str) -> None:
        self.source = Source(text)
        self.mistake = self.source.mistake
        self.inputs: dict[str, Input] = {}
        self.is_anisotropic = False
        self._steps: dict[str, Term] = {}  # by their code, so that each is computed once
        self._named: dict[str, Term] = {}
        *definitions, last = self.source.statements
        for statement in definitions:
            if isinstance(statement, ast.Expr):
                raise self.mistake(
                    statement, "only the last line gives f; put brackets around what spans several lines"
                )
            self._statement(statement)
        result = self._number_if_condition(self._statement(last))
        if result.kind is Kind.VECTOR:
            raise self.mistake(last, "f must be a number or a colour, not a vector")
        result = self._widened(result, Kind.COLOR)
        lines = [f"{term.variable} = {code}" for code, term in self._steps.items()]
        header = "def typed_formula(p: Formula, l: Vec3, v: Vec3) -> Color:"
        self.code = "\n    ".join([header, *lines, f"return {result.variable}"])

    def _step(self, kind: Kind, template: str, *terms: Term) -> Term:
        code = template.format(*(term.variable for term in terms))
        return self._steps.setdefault(code, Term(f"x{len(self._steps)}", kind))

    def _statement(self, node: ast.stmt) -> Term:
        match node:
            case ast.Expr(value):
                return self._term(value, 0)
            case ast.Assign([ast.Name(name)], value):
                if name in (*DIRECTIONS, *CONSTANTS, *FUNCTIONS):
                    raise self.mistake(node, f"{name} is built in; choose another name")
                if isinstance(value, ast.Call) and getattr(value.func, "id", "") in DECLARATIONS:
                    return self._declare(name, value)
                self._named[name] = self._term(value, 0)
                return self._named[name]
        raise self.mistake(node, "a line is either 'name = expression' or, at the end, an expression")

    def _declare(self, name: str, node: ast.Call) -> Term:
        if name in self._named:
            raise self.mistake(node, f"{name} is declared after its first use")
        numbers = [self._literal(argument) for argument in node.args]
        if node.keywords or len(numbers) not in (1, 3):
            raise self.mistake(node, "write Number(default), Number(default, low, high), Color(grey) or Color(r, g, b)")
        if getattr(node.func, "id", "") == "Color":
            return self._input(node, name, tuple((numbers * 3)[:3]))
        if numbers[1:] and not numbers[1] <= numbers[0] <= numbers[2]:
            raise self.mistake(node, "the default must lie between low and high")
        return self._input(node, name, *numbers)

    def _input(self, node: ast.expr, name: str, default: Any, *limits: float) -> Term:
        if name.lower() in ("normal", "tangent"):
            raise self.mistake(node, f"{name} is an input of every node; in a formula it is {name[0].lower()}")
        if len(self.inputs) == MOST_INPUTS:
            raise self.mistake(node, f"a formula has at most {MOST_INPUTS} inputs")
        is_color = isinstance(default, tuple)
        low, high = limits or (0.0 if is_color else -LARGEST, LARGEST)
        slider = (low, high) if limits else (0, 1) if is_color else _slider(default)
        place = (
            f"{'colors' if is_color else 'numbers'}[{sum(old.is_color == is_color for old in self.inputs.values())}]"
        )
        parameter = Parameter(name, default, "An input of the formula", low, high, slider)
        self.inputs[name] = Input(place, is_color, parameter)
        self._named[name] = self._step(Kind.COLOR if is_color else Kind.NUMBER, f"p.{place}")
        return self._named[name]

    def _literal(self, node: ast.expr) -> float:
        is_negative = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub)
        number = node.operand if isinstance(node, ast.UnaryOp) and is_negative else node
        if not (isinstance(number, ast.Constant) and isinstance(number.value, int | float)):
            raise self.mistake(node, "a plain number is needed here")
        if number.value > FLOAT_MAX:
            raise self.mistake(node, "this number is too large")
        return -float(number.value) if is_negative else float(number.value)

    def _name(self, node: ast.Name, is_exponent: bool = False) -> Term:
        name = node.id
        if name in DIRECTIONS:
            self.is_anisotropic |= name in ("t", "b")
            return self._step(Kind.VECTOR, DIRECTIONS[name])
        if name in CONSTANTS:
            return self._step(Kind.NUMBER, repr(CONSTANTS[name]))
        if name in FUNCTIONS:
            raise self.mistake(node, f"{name} is a function: write {name}(...)")
        if name in self._named:
            return self._named[name]
        number = 20.0 if is_exponent else 1.5 if INDEX_NAME.fullmatch(name) else 0.5
        return self._input(node, name, (0.5, 0.5, 0.5) if COLOR_NAME.search(name) else number)

    def _term(self, node: ast.expr, depth: int) -> Term:
        if depth > DEEPEST:
            raise self.mistake(node, "it is nested too deeply; give some parts a name on lines of their own")
        term = self._translate(node, depth + 1)
        if len(self._steps) > MOST_STEPS:
            raise self.mistake(node, f"a formula has at most {MOST_STEPS} operations")
        return term

    def _translate(self, node: ast.expr, depth: int) -> Term:
        match node:
            case ast.Constant():
                return self._step(Kind.NUMBER, repr(self._literal(node)))
            case ast.Name():
                return self._name(node)
            case ast.BinOp(base, ast.Pow(), ast.Constant(power)) if power in range(1, 17):  # it is multiplied out
                return self._channelwise(node, f"{{0}} ** {int(self._literal(node.right))}", self._term(base, depth))
            case ast.BinOp(base, ast.Pow(), ast.Name() as power):
                return self._channelwise(node, OPERATORS[ast.Pow], self._term(base, depth), self._name(power, True))
            case ast.BinOp(a, operator, b) if type(operator) in OPERATORS:
                return self._channelwise(node, OPERATORS[type(operator)], self._term(a, depth), self._term(b, depth))
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, a):
                return self._channelwise(node, "-{0}" if isinstance(sign, ast.USub) else "{0}", self._term(a, depth))
            case ast.UnaryOp(ast.Not(), a):
                return self._step(Kind.CONDITION, "not {0}", self._condition(a, depth))
            case ast.BoolOp(operator, values):
                return self._joined(isinstance(operator, ast.And), [self._condition(a, depth) for a in values])
            case ast.Compare(first, operators, others) if all(type(item) in COMPARISONS for item in operators):
                sides = [self._number(side, depth) for side in (first, *others)]
                signs = [f"{{0}} {COMPARISONS[type(operator)]} {{1}}" for operator in operators]
                return self._joined(
                    True, [self._step(Kind.CONDITION, s, *sides[i : i + 2]) for i, s in enumerate(signs)]
                )
            case ast.IfExp(test, a, b):
                chosen, condition, other = self._term(a, depth), self._condition(test, depth), self._term(b, depth)
                return self._channelwise(node, f"select({condition.variable}, {{0}}, {{1}})", chosen, other)
            case ast.Attribute(owner, name):
                vector = self._term(owner, depth)
                if vector.kind is not Kind.VECTOR or name not in COMPONENTS:
                    raise self.mistake(node, "only a vector has components, and they are .x, .y and .z")
                self.is_anisotropic |= name != "z"
                return self._step(Kind.NUMBER, COMPONENTS[name], vector)
            case ast.Call(ast.Name(name), arguments, []):
                return self._call(node, name, arguments, depth)
        raise self.mistake(
            node, "a formula cannot hold this; it has numbers, names, arithmetic, conditions and functions"
        )

    def _call(self, node: ast.expr, name: str, arguments: list[ast.expr], depth: int) -> Term:
        if name in DECLARATIONS:
            raise self.mistake(node, f"{name}(...) declares an input, on a line of its own: name = {name}(...)")
        if name not in FUNCTIONS:
            similar = "".join(f"; did you mean {other}?" for other in difflib.get_close_matches(name, FUNCTIONS, 1))
            raise self.mistake(node, f"there is no function {name}{similar}")
        terms = [self._number_if_condition(self._term(argument, depth)) for argument in arguments]
        if name in TYPED:
            for index, (kinds, result, code) in enumerate(TYPED[name]):
                if kinds == tuple(term.kind for term in terms):
                    self.is_anisotropic |= index > 0 or name == "vector"
                    return self._step(result, code, *terms)
            forms = (", ".join(kind.value for kind in kinds) for kinds, _, _ in TYPED[name])
            raise self.mistake(node, f"{name} takes {'; or '.join(forms)}")
        code = CHANNELWISE.get(name) or FRESNELS[name]
        if name in ("min", "max") and len(terms) > 2:
            return reduce(lambda a, b: self._channelwise(node, code, a, b), terms)
        if len(terms) != (count := code.count("{")):
            raise self.mistake(node, f"{name} takes {count} argument{'s' * (count > 1)}, not {len(terms)}")
        if name in CHANNELWISE:
            return self._channelwise(node, code, *terms)
        if terms[0].kind is not Kind.NUMBER or any(term.kind is Kind.VECTOR for term in terms):
            raise self.mistake(node, f"{name} takes a cosine, and then numbers or colours")
        return self._channelwise(node, code.format(terms[0].variable, "{0}", "{1}"), *terms[1:])

    def _channelwise(self, node: ast.expr, code: str, *terms: Term) -> Term:
        kinds = {term.kind for term in terms} & WIDENINGS.keys()
        if len(kinds) > 1:
            raise self.mistake(node, "a colour and a vector cannot be combined")
        kind = kinds.pop() if kinds else Kind.NUMBER
        return self._step(kind, code, *[self._widened(self._number_if_condition(term), kind) for term in terms])

    def _widened(self, term: Term, kind: Kind) -> Term:
        return term if term.kind is kind else self._step(kind, WIDENINGS[kind], term)

    def _number_if_condition(self, term: Term) -> Term:
        return self._step(Kind.NUMBER, "select({0}, 1.0, 0.0)", term) if term.kind is Kind.CONDITION else term

    def _number(self, node: ast.expr, depth: int) -> Term:
        term = self._number_if_condition(self._term(node, depth))
        if term.kind is not Kind.NUMBER:
            raise self.mistake(node, f"only numbers can be compared, and this is {term.kind.value}")
        return term

    def _condition(self, node: ast.expr, depth: int) -> Term:
        term = self._term(node, depth)
        if term.kind is not Kind.CONDITION:
            raise self.mistake(node, f"a condition such as x > 0 is needed here, not {term.kind.value}")
        return term

    def _joined(self, needs_all: bool, conditions: list[Term]) -> Term:
        code = "{0} & {1}" if needs_all else "{0} | {1}"
        return reduce(lambda a, b: self._step(Kind.CONDITION, code, a, b), conditions)


def _slider(default: float) -> tuple[float, float]:
    reach = 1.0 if abs(default) <= 1 else 10 * abs(default)
    return -reach if default < 0 else 0.0, reach
