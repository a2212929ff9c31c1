"""Reads a formula's text into a syntax tree of limited size. Nothing in it is ever run."""

import ast
import re
import unicodedata
import warnings

LONGEST_TEXT = 20_000
MOST_TOKENS = 1500
SYMBOLS = "_ .,;()+-*/%<>=!"
LOOKALIKES = {
    **dict.fromkeys("−–—‐‑", "write - instead"),
    **dict.fromkeys("×·⋅∗", "write * or dot(a, b) instead"),
    **dict.fromkeys("^²³", "write ** for a power"),
    **dict.fromkeys("'\"‘’“”", "a formula holds no quoted text"),
    **dict.fromkeys("[]{}", "use round brackets, and .x, .y or .z for a component"),
    "÷": "write / instead",
    "√": "write sqrt(x) instead",
    "≤": "write <= instead",
    "≥": "write >= instead",
    "&": "write 'and' instead",
    "|": "write 'or' or abs(x) instead",
    "?": "write 'a if condition else b' instead",
    "\\": "put brackets around what spans several lines",
}


class FormulaError(ValueError):
    """Lines and columns count from 1."""

    def __init__(self, reason: str, line: int = 1, column: int = 1) -> None:
        super().__init__(f"line {line}, column {column}: {reason}")
        self.reason, self.line, self.column = reason, line, column


def lines_of(text: str) -> list[str]:
    return re.split(r"\r\n?|\n", text.lstrip("\ufeff"))


class Source:
    def __init__(self, text: str) -> None:
        if len(text) > LONGEST_TEXT:
            raise FormulaError(f"a formula has at most {LONGEST_TEXT:,} characters")
        lines = [re.sub(r"\s", " ", line.partition("#")[0]) for line in lines_of(text)]
        _check_characters(lines)
        self.lines = [line.lstrip() for line in lines]
        self.indents = [len(line) - len(line.lstrip()) for line in lines]
        try:
            with warnings.catch_warnings(action="ignore"):
                self.statements = ast.parse("\n".join(self.lines)).body
        except SyntaxError as error:
            line = min(error.lineno or 1, len(lines))
            column = self.indents[line - 1] + (error.offset or len(self.lines[line - 1]) + 1)
            raise FormulaError(error.msg.partition(". ")[0], line, max(column, 1)) from None
        except (RecursionError, MemoryError):
            raise FormulaError("it is nested too deeply") from None
        if not self.statements:
            raise FormulaError("the formula is empty")

    def mistake(self, node: ast.expr | ast.stmt, reason: str) -> FormulaError:
        before = self.lines[node.lineno - 1].encode()[: node.col_offset].decode(errors="ignore")
        return FormulaError(reason, node.lineno, self.indents[node.lineno - 1] + len(before) + 1)


def _check_characters(lines: list[str]) -> None:
    tokens = 0
    for number, line in enumerate(lines, 1):
        for column, character in enumerate(line, 1):
            if not (character.isalpha() or character in SYMBOLS or "0" <= character <= "9"):
                name = repr(character) if character.isascii() else unicodedata.name(character, ascii(character)).lower()
                advice = f": {LOOKALIKES[character]}" if character in LOOKALIKES else ""
                raise FormulaError(f"{name} is not allowed{advice}", number, column)
        for token in re.finditer(r"\w+|\S", line):
            tokens += 1
            if tokens > MOST_TOKENS:
                raise FormulaError(f"a formula has at most {MOST_TOKENS} words and signs", number, token.start() + 1)
            if len(token[0].encode()) > 60:  # Blender's limit for a socket's name
                raise FormulaError("this name or number is too long", number, token.start() + 1)
