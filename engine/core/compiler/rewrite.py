"""Rewrites numba's IR so that every operator, field and index is a call of a kernel primitive.

Numba's own rules would widen float32 to float64 at each literal, and search hundreds of overloads
for each operator.
"""

import operator
from types import ModuleType
from typing import Any

from numba.core import ir
from numba.core.utils import OPERATORS_TO_BUILTINS

from ..language import Ptr
from . import arithmetic, pointers, vocabulary
from .kinds import Primitive

UNKNOWN = object()


class Rewriter:
    def __init__(self, function_ir: Any, fused: bool) -> None:
        self.function_ir, self.fused = function_ir, fused
        self.known: dict[str, Any] = {}  # temporaries that hold a global
        self.body: list[Any] = []

    def run(self) -> None:
        for block in self.function_ir.blocks.values():
            self.body = []
            for statement in block.body:
                self.body.append(self.statement(block.scope, statement))
            block.body = self.body

    def call(self, scope: Any, place: Any, primitive: Primitive, *arguments: Any) -> Any:
        callee = scope.make_temp(place)
        self.body.append(ir.Assign(ir.Global(primitive.name, primitive, place), callee, place))
        return ir.Expr.call(callee, arguments, (), place)

    def statement(self, scope: Any, statement: Any) -> Any:
        place = statement.loc
        if isinstance(statement, ir.SetAttr):
            primitive = Primitive(f"assigning .{statement.attr}", pointers.set_field, statement.attr)
            value = self.call(scope, place, primitive, statement.target, statement.value)
        elif isinstance(statement, ir.SetItem):
            primitive = Primitive("assigning an item", pointers.set_item)
            value = self.call(scope, place, primitive, statement.target, statement.index, statement.value)
        else:
            if isinstance(statement, ir.Assign):
                if isinstance(statement.value, ir.Expr):
                    statement.value = self.expression(scope, statement.value)
                if isinstance(statement.value, ir.Global | ir.FreeVar):
                    self.remember(statement)
            return statement
        return ir.Assign(value, scope.make_temp(place), place)

    def remember(self, assignment: Any) -> None:
        value = assignment.value.value
        if assignment.target.is_temp:
            self.known[assignment.target.name] = value
        if isinstance(value, int | float):  # also enum members; a constant may be assigned to a wider variable
            number = float(value) if isinstance(value, float) else value if isinstance(value, bool) else int(value)
            assignment.value = ir.Const(number, assignment.loc)

    def expression(self, scope: Any, expression: Any) -> Any:
        place = expression.loc
        match expression.op:
            case "binop" | "inplace_binop":
                symbol = OPERATORS_TO_BUILTINS[expression.fn if expression.op == "binop" else expression.immutable_fn]
                primitive = Primitive(symbol, arithmetic.binary, symbol, self.fused)
                return self.call(scope, place, primitive, expression.lhs, expression.rhs)
            case "unary":
                symbol = "not" if expression.fn is operator.not_ else OPERATORS_TO_BUILTINS[expression.fn]
                return self.call(scope, place, Primitive(symbol, arithmetic.unary, symbol), expression.value)
            case "getattr":
                owner = self.known.get(expression.value.name, UNKNOWN)
                if isinstance(owner, type | ModuleType):
                    return ir.Global(expression.attr, getattr(owner, expression.attr), place)
                primitive = Primitive(f".{expression.attr}", vocabulary.get_attribute, expression.attr)
                return self.call(scope, place, primitive, expression.value)
            case "getitem":
                if self.known.get(expression.value.name) is Ptr:
                    return ir.Global("Ptr", Ptr[self.known[expression.index.name]], place)  # type: ignore[name-defined]
                return self.call(
                    scope, place, Primitive("indexing", vocabulary.get_item), expression.value, expression.index
                )
        return expression
